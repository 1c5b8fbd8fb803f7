import type { UsedBy } from '../../../parsers/schema/storage.js';
import type { ReadingEvent } from '../../analysis/reading.js';
import type { ArrayFact } from '../metrics/array-series.js';

const MOST_NAMES = 2;
const LONGEST_NAME = 24;

/** Whether a drive can be pulled, and why. Nothing where its use was never looked at. */
export function pullText({ safe_to_pull: safe, safe_to_pull_reason: why }: ReadingEvent): string | undefined {
  if (!why) return undefined;
  return `${safe === undefined ? 'Not known to be safe' : safe ? 'Safe' : 'Not safe'} to pull: ${why}.`;
}

/** A line for each degraded array. Once its failed drive is swapped, no drive's health shows it. */
export function degradedLines(arrays: ArrayFact[] = []): string[] {
  return arrays
    .filter(({ degraded }) => degraded)
    .map(
      ({ kind, name }) =>
        `The ${kind} array ${name} is degraded, until a drive is added to it and the rebuild has finished.`,
    );
}

export const yesOrNo = (safe: boolean): string => (safe ? 'yes' : 'no');

/** For a table's cell: the lowest layer and the first file system, or those in which it is not active, and how many more. */
export function usedByText(uses: UsedBy[]): string | undefined {
  const ranked = [
    ...uses.filter(({ state }) => state !== 'active'),
    ...uses.slice(0, 1),
    ...uses.filter(({ kind }) => kind === 'filesystem'),
    ...uses.toReversed(),
  ];
  const picked = [...new Set(ranked)].slice(0, MOST_NAMES);
  const shown = uses.filter((use) => picked.includes(use));
  const more = uses.length - shown.length;
  return `${shown.map(useText).join(', ')}${more > 0 ? ` +${more}` : ''}` || undefined;
}

function useText({ kind, name, state }: UsedBy): string {
  const letters = [...(kind === 'swap' ? kind : name)];
  const short = letters.length > LONGEST_NAME ? ['…', ...letters.slice(1 - LONGEST_NAME)] : letters;
  return `${short.join('')}${state === 'active' ? '' : ` (${state})`}`;
}
