import type { ReadOutcome } from '../../parsers/reading.js';
import { readSmartctl } from '../../parsers/smartctl/outcome.js';
import type { Target } from '../../parsers/target.js';
import type { Run } from './toolbox.js';

/** What earlier reads of a target showed. */
export interface SmartctlMemory {
  /** Skips in a row that may have been a dead drive. */
  doubtfulSkips?: number;
}

/** smartctl also says this when the power-mode command simply fails. STANDBY is a real answer from the drive. */
const DOUBTFUL_SKIP = /Device is in SLEEP mode/;
const MAX_DOUBTFUL_SKIPS = 2;

export async function readWithSmartctl(
  target: Target,
  memory: SmartctlMemory,
  run: Run,
  powerMode: string,
): Promise<ReadOutcome> {
  const checked = await ask(target, powerMode, run);
  const doubtful = checked.outcome.state === 'standby' && DOUBTFUL_SKIP.test(checked.text);
  memory.doubtfulSkips = doubtful ? (memory.doubtfulSkips ?? 0) + 1 : 0;
  if (memory.doubtfulSkips <= MAX_DOUBTFUL_SKIPS) return checked.outcome;

  const { outcome } = await ask(target, 'never', run);
  // A dead drive keeps its count, or it would flap between asleep and unreadable.
  if (outcome.state === 'readable') memory.doubtfulSkips = 0;
  return outcome;
}

async function ask(target: Target, powerMode: string, run: Run): Promise<{ outcome: ReadOutcome; text: string }> {
  const answer = await run('smartctl', argumentsFor(target, powerMode));
  const text = answer.stdout.toString();
  return { text, outcome: text.trim() ? readSmartctl(text) : { state: 'unreadable', reason: answer.complaint } };
}

function argumentsFor({ kind, type, path, identity }: Target, powerMode: string): string[] {
  const disk = kind !== 'nvme';
  return [
    // First, so that a complaint about any other option comes as JSON too.
    '--json=c',
    // smartctl refuses an exit status after `never`, which is its default.
    ...(disk && powerMode !== 'never' ? ['-n', `${powerMode},3`] : []),
    ...['-i', '-H', '-A'],
    ...(disk ? ['-l', 'devstat', '-l', 'sataphy'] : []),
    // A SAS drive keeps its error and byte counters in this log.
    ...(disk && identity.protocol !== 'ata' ? ['-l', 'error'] : []),
    ...(type ? ['-d', type] : []),
    path,
  ];
}
