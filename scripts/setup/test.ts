// Runs each test file straight under node: tap's runner would load its process hooks into every daemon under test.
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { delimiter, dirname } from 'node:path';
import { execa } from 'execa';
import { Parser } from 'tap-parser';
import { bundledNode } from '../package/bundled-node.js';
import { DRIVE_TOOLS, install, LAB_TOOLS, SBIN } from './packages.js';

const CHECKS: Record<string, string[]> = { lint: ['run', 'lint'], types: ['run', 'types'] };
const LAB = /^test\/lab\//;
const LONGEST_FIRST = [/real-data|planted|kills|install/, /\.slow\./, /^types$|daemon|cli/, /./];
/** A file sets its own limit with `t.setTimeout`. The kill is for one that is too stuck to notice. */
const [DEFAULT_SECONDS, KILL_SECONDS] = [600, 3600];

const hasFlag = (name: string) => process.argv.includes(`--${name}`);
const filters = process.argv.slice(2).filter((word) => !word.startsWith('--'));
const isSlow = (name: string) => LAB.test(name) || name.includes('.slow.');
const withSlow = hasFlag('all') || (filters.length > 0 && !hasFlag('quick'));
const rank = (name: string) => LONGEST_FIRST.findIndex((pattern) => pattern.test(name));
const files = readdirSync('test', { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.test.js'));
const queue = [...Object.keys(CHECKS), ...files.sort().map((file) => `test/${file}`)]
  .filter((name) => (isSlow(name) ? withSlow : !hasFlag('no-quick')))
  .filter((name) => filters.length === 0 || filters.some((part) => name.includes(part)))
  .sort((a, b) => rank(a) - rank(b));

const node = hasFlag('bundled') ? await bundledNode() : process.execPath;
const env = { TAP_TIMEOUT: String(DEFAULT_SECONDS), PATH: [dirname(node), process.env.PATH, ...SBIN].join(delimiter) };
const obstacle =
  hasFlag('all') &&
  install({ ...DRIVE_TOOLS, ...LAB_TOOLS, chromium: 'chromium', lintian: 'lintian', rpm: 'rpmbuild' });
if (obstacle) console.log(obstacle);
if (queue.length === 0) console.log(`No test file matches ${filters.join(' ')}.`);

const total = { passed: 0, failed: queue.length === 0 ? 1 : 0, skipped: 0 };
const failedNames: string[] = [];
const guests = queue.filter((name) => LAB.test(name));
const others = queue.filter((name) => !LAB.test(name));
// Two files a core, because a daemon's test waits on timers for about half of its time.
await runAll(others, Math.min(2 * availableParallelism(), 12));
// A guest has two emulated CPUs, and times out if it has to share the real ones.
await runAll(guests, Math.max(1, availableParallelism() >> 1));
if (failedNames.length > 0) console.log(`\nFailed: ${failedNames.join(', ')}`);
console.log(`${total.passed} passed, ${total.failed} failed${total.skipped > 0 ? `, ${total.skipped} skipped` : ''}`);
process.exitCode = total.failed > 0 ? 1 : 0;

async function runAll(names: string[], atOnce: number): Promise<void> {
  const drain = async (): Promise<void> => {
    for (let name = names.shift(); name; name = names.shift()) await runAndReport(name);
  };
  await Promise.all(Array.from({ length: atOnce }, drain));
}

/** Counts top-level tests; a check is one. A file that crashes, hangs or tests nothing has failed. */
async function runAndReport(name: string): Promise<void> {
  const options = { env, timeout: KILL_SECONDS * 1000, reject: false, stdin: 'ignore' } as const;
  // A guest is given the test's own Node, which must be one file. The packages bring theirs.
  const program = LAB.test(name) ? process.execPath : node;
  const result = await execa(name in CHECKS ? 'npm' : program, CHECKS[name] ?? ['--test-reporter=tap', name], options);
  const tap = new Parser().end(name in CHECKS ? `${result.failed ? 'not ok' : 'ok'}\n1..1\n` : `${result.stdout}\n`);
  const [passed, skipped] = [tap.pass - tap.skip, tap.skip + Number(/^SKIP/.test(tap.planComment))];
  const failed = tap.fail || Number(result.failed || passed + skipped === 0);
  total.passed += passed;
  total.skipped += skipped;
  total.failed += failed;
  if (failed) failedNames.push(name);
  console.log(`${failed ? 'FAIL' : passed ? 'ok  ' : 'skip'} ${name} (${(result.durationMs / 1000).toFixed(1)} s)`);
  const failures = result.message?.replace(/^ *(ok \d|1\.\.\d|# Subtest|TAP version|$).*\n?/gm, '');
  const details = failures ?? [...new Set(result.stdout.match(/# SKIP.*/g))].join('\n');
  if (details) console.log(details.replace(/^/gm, '     '));
}
