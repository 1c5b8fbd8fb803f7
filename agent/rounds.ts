import type { Target } from '../parsers/target.js';
import { observeTargets, type Read } from './analysis/reads.js';
import type { HostState } from './analysis/state.js';
import { type DiscoverSettings, selectionOf } from './host/discover.js';
import { createFinder } from './host/finder.js';
import { createPacing, type PacingSettings } from './host/pacing.js';
import type { Reader } from './host/reader.js';

/** How long finished reads wait for the rest of their round. */
const GATHER_MILLISECONDS = 1000;

let rounds = 0;

type Take = (reads: Read[]) => void;

/** Gives the function that runs one round: it finds the host's drives and reads those that are due. */
export function createRounds(
  settings: DiscoverSettings & PacingSettings,
  reader: Reader,
  state: HostState,
  take: Take,
): () => Promise<void> {
  const selection = selectionOf(settings);
  const stored = [...state.drives.values()].filter(
    (drive) => drive.state !== 'missing' && drive.place.selection === selection,
  );
  const finder = createFinder(
    settings,
    reader,
    stored.flatMap((drive) => drive.place.key ?? []),
  );
  const pick = createPacing(settings);
  const driveAt = (target: Target): string | undefined => state.places.get(target.key)?.drive?.info.id;

  async function readFound(search: Promise<void>, round: number): Promise<void> {
    await search;
    const before = state.places;
    const targets = finder.targets();
    observeTargets(state, targets, selection);
    state.searching = false;
    await readRound(
      reader,
      targets.filter(({ key }) => !before.has(key)),
      take,
      round,
    );
  }

  return async () => {
    const round = ++rounds;
    const failing = [...state.places.values()].filter(({ outcome }) => outcome?.state === 'unreadable');
    const search = finder.search(failing.map(({ target }) => target));
    if (search) state.searching = true;
    observeTargets(state, finder.targets(), selection);
    const due = pick(
      [...state.places.values()].map(({ target, outcome, drive }) => ({
        target,
        outcome,
        ailing: drive?.health.level === 'warning' || drive?.health.level === 'critical',
      })),
    );
    await Promise.all([readRound(reader, due, take, round, driveAt), search && readFound(search, round)]);
  };
}

/**
 * Reads targets and hands the results over in batches: together where they end together, so that they are judged and
 * stored at once, but never held up for long by a drive that hangs.
 */
export async function readRound(
  reader: Reader,
  targets: Target[],
  take: Take,
  round = ++rounds,
  driveAt?: (target: Target) => string | undefined,
): Promise<void> {
  const done: Read[] = [];
  let timer: NodeJS.Timeout | undefined;
  const handOver = (): void => {
    clearTimeout(timer);
    timer = undefined;
    take(done.splice(0));
  };
  await Promise.all(
    targets.map(async (target) => {
      const result = await reader.read(target, driveAt?.(target));
      if (!result) return;
      done.push({ ...result, target, round });
      timer ??= setTimeout(handOver, GATHER_MILLISECONDS);
    }),
  );
  handOver();
}
