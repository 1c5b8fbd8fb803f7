import type { Target } from '../parsers/target.js';
import type { Read } from './analysis/reads.js';
import type { Reader } from './host/reader.js';

/** How long finished reads wait for the rest of their round. */
const GATHER_MILLISECONDS = 1000;

let rounds = 0;

/**
 * Reads targets and hands the results over in batches: together where they end together, so that they are judged and
 * stored at once, but never held up for long by a drive that hangs.
 */
export async function readRound(reader: Reader, targets: Target[], take: (reads: Read[]) => void): Promise<void> {
  const round = ++rounds;
  const done: Read[] = [];
  let timer: NodeJS.Timeout | undefined;
  const handOver = (): void => {
    clearTimeout(timer);
    timer = undefined;
    take(done.splice(0));
  };
  await Promise.all(
    targets.map(async (target) => {
      const result = await reader.read(target);
      if (!result) return;
      done.push({ ...result, target, round });
      timer ??= setTimeout(handOver, GATHER_MILLISECONDS);
    }),
  );
  handOver();
}
