import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { delimiter, dirname } from 'node:path';
import { execa } from 'execa';
import { bundledNode, NODE_VERSION } from '../package/runtime.js';
import { DRIVE_TOOLS, hasProgram, install, LAB_TOOLS, SBIN } from './packages.js';
import { failuresOf, summary, type Tally, tallyTap } from './tally.js';

const TEST_SECONDS = 600;
const LAB_SECONDS = 3600;

const isQuick = process.argv.includes('--quick');
const isBundled = process.argv.includes('--bundled');
const node = isBundled ? await bundledNode() : process.execPath;
const filters = process.argv.slice(2).filter((word) => !word.startsWith('--'));
const total: Tally = { passed: 0, failed: 0, skipped: 0 };
const failedNames: string[] = [];

const files = readdirSync('test', { recursive: true, encoding: 'utf8' })
  .map((file) => `test/${file}`)
  .filter((file) => file.endsWith('.test.js') && (filters.length === 0 || filters.some((part) => file.includes(part))))
  .sort();
const lab = files.filter((file) => file.startsWith('test/lab/'));
const queue = files.filter((file) => !lab.includes(file) && !(isQuick && file.endsWith('.slow.test.js')));

if (isBundled) console.log(`On the packages' Node ${NODE_VERSION}.`);
const missingTools = isQuick ? undefined : install(DRIVE_TOOLS);
if (missingTools) console.log(missingTools);
if (files.length === 0) fail('tests', `No test file matches ${filters.join(' ')}.`);
await check('lint', 'biome', ['check', '--error-on-warnings', '.']);
await check('types', 'tsc', []);
await Promise.all(Array.from({ length: Math.min(availableParallelism(), 8) }, drainQueue));
if (!isQuick && lab.length > 0) await runLab();

if (failedNames.length > 0) console.log(`\nFailed: ${failedNames.join(', ')}`);
console.log(summary(total));
process.exitCode = total.failed > 0 ? 1 : 0;

async function check(name: string, program: string, args: string[]): Promise<void> {
  const result = await execa(program, args, { preferLocal: true, reject: false, all: true });
  if (result.failed) fail(name, result.all || String(result.shortMessage));
  else record(name, { passed: 1, failed: 0, skipped: 0 }, '');
}

async function drainQueue(): Promise<void> {
  for (let file = queue.shift(); file; file = queue.shift()) await runFile(file, TEST_SECONDS);
}

async function runLab(): Promise<void> {
  const canBuildGuest = hasProgram('apt-get') && process.arch === 'x64';
  const obstacle = canBuildGuest ? install(LAB_TOOLS) : 'Its guest is built on x86-64 Debian or Ubuntu.';
  if (!obstacle) for (const file of lab) await runFile(file, LAB_SECONDS);
  else if (process.env.CI) fail('lab', `The lab cannot run, and CI never skips it. ${obstacle}`);
  else record('lab', { passed: 0, failed: 0, skipped: lab.length }, `Skipped the lab. ${obstacle}`);
}

/** Straight under node: tap's own runner would load its TypeScript and process hooks into every daemon under test. */
async function runFile(file: string, seconds: number): Promise<void> {
  const folders = [...(isBundled ? [dirname(node)] : []), process.env.PATH, ...SBIN];
  const env = { TAP_TIMEOUT: String(seconds), PATH: folders.join(delimiter) };
  const timeout = (seconds + 30) * 1000;
  const result = await execa(node, [file], { env, timeout, reject: false, stdin: 'ignore' });
  const tally = tallyTap(result.stdout, !result.failed);
  const details =
    tally.failed > 0
      ? [failuresOf(result.stdout), result.stderr, result.shortMessage]
      : [...new Set(result.stdout.match(/# SKIP.*/g))];
  record(`${file} (${(result.durationMs / 1000).toFixed(1)} s)`, tally, details.filter(Boolean).join('\n'));
}

function fail(name: string, details: string): void {
  record(name, { passed: 0, failed: 1, skipped: 0 }, details);
}

function record(name: string, tally: Tally, details: string): void {
  for (const key of ['passed', 'failed', 'skipped'] as const) total[key] += tally[key];
  if (tally.failed > 0) failedNames.push(name);
  console.log(`${tally.failed > 0 ? 'FAIL' : tally.passed > 0 ? 'ok  ' : 'skip'} ${name}`);
  if (details) console.log(details.replace(/^/gm, '     '));
}
