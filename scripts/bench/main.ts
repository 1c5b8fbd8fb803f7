import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { execa } from 'execa';
import { bundledNode } from '../package/bundled-node.js';
import { DRIVE_TOOLS, install, LAB_TOOLS } from '../setup/packages.js';
import { sataCommands } from './commands.js';
import { type Figure, figuresText, isMissed } from './figures.js';
import { sideBySide } from './side-by-side.js';
import { stopAll } from './subjects.js';
import { simulatedYear } from './year.js';

const program = new Command('npm run bench --')
  .description(
    "Measures the agent's cost beside an empty Node and a bare smartctl loop. Exits with 1 if a target is missed by more than its tolerance.",
  )
  .option('--minutes <number>', 'how long to measure: a multiple of 5, the time between reads', wholeRounds, 5)
  .option('--bundled', "use the packages' Node")
  .option('--node <path>', 'use this Node')
  .option('--only-24', 'measure only 24 drives with default settings, which takes far less CPU')
  .option('--lab', "instead, compare a round of reads with Debian's collector scripts, in the lab")
  .parse();
const options = program.opts<{ minutes: number; bundled?: boolean; node?: string; only24?: boolean; lab?: boolean }>();
const { minutes, bundled, only24, lab } = options;

const obstacle = install(lab ? LAB_TOOLS : { ...DRIVE_TOOLS, gcc: 'cc', 'libc6-dev': 'gencat' });
if (obstacle) program.error(obstacle, { exitCode: 2 });
const node = options.node ?? (bundled ? await bundledNode() : process.execPath);
const { stdout: version, failed } = await execa(node, ['--version'], { reject: false });
if (failed) program.error(`${node} cannot be run. Give --node the path of a Node executable.`, { exitCode: 2 });
console.log(
  `Node ${version}, ${availableParallelism()} cores of ${cpus()[0]?.model}. About ${lab ? 5 : minutes + (only24 ? 1 : 3)} minutes.`,
);
const figures = await (lab ? inLab() : natively());
console.log(`\n${figuresText(figures)}`);
process.exit(figures.some(isMissed) ? 1 : 0);

async function natively(): Promise<Figure[]> {
  // Not /tmp, which may be in memory, where writes are not counted.
  const dir = mkdtempSync('/var/tmp/drivewatch-bench-');
  process.on('exit', () => rmSync(dir, { recursive: true, force: true, maxRetries: 3 }));
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stopAll().then(() => process.exit(130)));
  const year = only24 ? [] : simulatedYear(join(dir, 'year'));
  const commands = await sataCommands(join(dir, 'commands'));
  return [...(await sideBySide(dir, { node, minutes, usualOnly: only24 }).finally(stopAll)), commands, ...year];
}

async function inLab(): Promise<Figure[]> {
  const { roundCost } = await import(new URL('../../../test/lab/round-cost.js', import.meta.url).href);
  const { agent, peers, drives } = (await roundCost()) as Record<'agent' | 'peers' | 'drives', number>;
  const name = `CPU of a round of ${drives} drives, emulated`;
  return [{ name, value: agent, unit: 's', against: ['smartmon.py and nvme_metrics.sh', peers], most: 1 }];
}

function wholeRounds(text: string): number {
  if (Number(text) > 0 && Number(text) % 5 === 0) return Number(text);
  throw new InvalidArgumentError('Give a multiple of 5.');
}
