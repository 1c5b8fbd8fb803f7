import type { Target } from '../parsers/target.js';
import { observeTargets, type Read } from './analysis/reads.js';
import type { Drive, HostState } from './analysis/state.js';
import { type DiscoverSettings, selectionOf } from './host/discover.js';
import { createFinder } from './host/finder.js';
import { createPacing, isBusy, type PacingSettings } from './host/pacing.js';
import type { Reader } from './host/reader.js';

/** How long finished reads wait for the rest of their round. */
const GATHER_MILLISECONDS = 1000;

/** `unsettled` says that a read is still to come of a place where only the drive can tell who it is. */
type Take = (reads: Read[], unsettled: boolean) => void;

/** Finds the host's drives and reads those that are due, or the given ones. Gives the drives that it could not ask. */
type Round = (only?: Drive[]) => Promise<Drive[]>;

export function createRounds(
  settings: DiscoverSettings & PacingSettings,
  reader: Reader,
  state: HostState,
  take: Take,
): Round {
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
  const driveAt = (target: Target): Drive | undefined => state.places.get(target.key)?.drive;
  /** Reads that were asked for and not yet handed over. */
  const open = new Set<{ target: Target }>();
  let rounds = 0;

  function isUnsettled(): boolean {
    const targets = [...open].map(({ target }) => target);
    // One drive that hangs must not hold back the news that another is gone.
    return targets.some(({ identity }) => !identity.serial && !identity.wwn) && !targets.some(reader.isOverdue);
  }

  /** Hands reads over together where they end together, but never held up for long by a drive that hangs. */
  async function read(targets: Target[], round: number): Promise<Target[]> {
    const done: Read[] = [];
    const passedOver: Target[] = [];
    let timer: NodeJS.Timeout | undefined;
    const handOver = (): void => {
      clearTimeout(timer);
      timer = undefined;
      for (const entry of done) open.delete(entry);
      take(done.splice(0), isUnsettled());
    };
    await Promise.all(
      targets.map(async (target) => {
        const entry = { target, round };
        open.add(entry);
        const result = await reader.read(target, driveAt(target)?.info.id);
        if (!result) {
          open.delete(entry);
          passedOver.push(target);
          return;
        }
        const busy = result.outcome.state === 'standby' && (await isBusy(target, settings['path.procfs']));
        done.push(Object.assign(entry, result, { busy }));
        timer ??= setTimeout(handOver, GATHER_MILLISECONDS);
      }),
    );
    handOver();
    return passedOver;
  }

  async function readFound(search: Promise<void>, round: number): Promise<void> {
    await search;
    const before = state.places;
    const targets = finder.targets();
    observeTargets(state, targets, selection);
    state.searching = false;
    const found = targets.filter(({ key }) => !before.has(key));
    await read(found, round);
  }

  /** A newcomer is told from its look-alikes by reads of one round, so with one all are due. */
  function dueEarly(drives: Drive[]): Target[] {
    const places = [...state.places.values()];
    const changed = places.some(({ drive }) => !drive);
    return places.filter(({ drive }) => changed || (drive && drives.includes(drive))).map(({ target }) => target);
  }

  function dueNow(): Target[] {
    return pick(
      [...state.places.values()].map(({ target, outcome, drive }) => ({
        target,
        outcome,
        ailing: drive?.health.level === 'warning' || drive?.health.level === 'critical',
      })),
    );
  }

  return async (only) => {
    const round = ++rounds;
    const failing = [...state.places.values()].filter(({ outcome }) => outcome?.state === 'unreadable');
    const search = only ? undefined : finder.search(failing.map(({ target }) => target));
    if (search) state.searching = true;
    observeTargets(state, finder.targets(), selection);
    const due = only ? dueEarly(only) : dueNow();
    const [passedOver] = await Promise.all([read(due, round), search && readFound(search, round)]);
    return passedOver.flatMap((target) => driveAt(target) ?? []);
  };
}
