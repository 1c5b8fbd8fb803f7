import { setTimeout as sleep } from 'node:timers/promises';
import { MOST_DEVICES } from '../../config/settings/limits.js';
import type { Target } from '../../parsers/schema/target.js';
import { isDoubtful } from '../analysis/counters/doubt.js';
import { placesOf } from '../analysis/identity/identity.js';
import { judgeLeaving } from '../analysis/identity/leaving.js';
import { observeTargets, type Read } from '../analysis/reads.js';
import type { Drive, HostState, Place } from '../analysis/state.js';
import { type DiscoverSettings, selectionOf } from '../host/discovery/discover.js';
import { createFinder } from '../host/discovery/finder.js';
import { resolveLinks } from '../host/files.js';
import type { StackSettings } from '../host/storage/stack.js';
import { type Candidate, createPacing, isBusy, type PacingSettings } from '../host/tools/pacing.js';
import type { Concern, Reader } from '../host/tools/reader.js';
import type { Notice } from '../host/tools/toolbox.js';
import { followTraces } from './traces.js';

/** How long finished reads wait for the rest of their round. */
const GATHER_MILLISECONDS = 1000;
const REBIND_POLL_MILLISECONDS = 500;

/** `unsettled` says that a read is still to come of a place where only the drive can tell who it is. */
type Take = (reads: Read[], unsettled: boolean) => void;

type RoundSettings = DiscoverSettings & PacingSettings & StackSettings;

/**
 * Finds the host's drives and reads those that are due, or `only` some. With `settings`, all are due, and later rounds
 * go by them too. Gives the drives that it could not ask.
 */
export type Round = (request?: { only?: Drive[]; settings?: RoundSettings }) => Promise<Drive[]>;

export function createRounds(
  first: RoundSettings,
  reader: Reader,
  state: HostState,
  take: Take,
  notice?: Notice,
): Round {
  let settings = first;
  const stored = [...state.drives.values()].filter(
    (drive) => drive.state !== 'missing' && drive.place.selection === selectionOf(settings),
  );
  const knownKeys = stored.flatMap((drive) => drive.place.key ?? []);
  const finder = createFinder(reader, knownKeys);
  let pick = createPacing(settings);
  const driveAt = (target: Target): Drive | undefined => state.places.get(target.key)?.drive;
  /** Reads that were asked for and not yet handed over. */
  const open = new Set<{ target: Target }>();
  /** The newest round from which each target's read was handed over. */
  const handed = new Map<string, number>();
  const readTraces = followTraces(state);
  let rounds = 0;

  function findTargets(): Target[] {
    let targets = finder.targets(settings).filter((target) => !hasLeft(target));
    if (targets.length > MOST_DEVICES) {
      const advice = 'Leave some out with smartctl.device-exclude.';
      notice?.('too many', `this host has ${targets.length} devices, and only ${MOST_DEVICES} are watched. ${advice}`);
      // A drive that is watched must not be pushed out, or it would be reported missing.
      const watched = new Set([...state.places.keys(), ...[...state.drives.values()].map(({ place }) => place.key)]);
      const rank = ({ key }: Target): number => Number(!watched.has(key));
      targets = targets.sort((a, b) => rank(a) - rank(b)).slice(0, MOST_DEVICES);
    }
    observeTargets(state, targets, selectionOf(settings));
    return targets;
  }

  /** A named device is read even if sysfs lacks it, unless it was of a kind that can leave and sysfs showed it before. */
  function hasLeft({ key, path, blocks, adapter, member }: Target): boolean {
    if (blocks.length > 0 || adapter || member || resolveLinks(path)) return false;
    const removed = state.memory.life?.removed ?? [];
    const adapters = readTraces(settings).adapters;
    const canLeave = ({ life }: Drive): boolean => Boolean(life?.attachment) || adapters.has(life?.adapter ?? '');
    return [...removed, ...[...state.drives.values()].filter(canLeave)].some(({ place }) => place.key === key);
  }

  function handIn(reads: Read[]): void {
    state.traces = readTraces(settings);
    take(reads, isUnsettled());
  }

  /** Follows a PCI device that has just lost its driver, until another has it or its drives count as missing. */
  async function awaitRebinding(): Promise<void> {
    const waits = (drive: Drive): boolean =>
      placesOf(state, drive).length === 0 && judgeLeaving(state, drive) === 'rebinding';
    while ([...state.drives.values()].some(waits)) {
      await sleep(REBIND_POLL_MILLISECONDS);
      // Its own driver may have taken it again.
      const before = state.places;
      await read(
        findTargets().filter(({ key }) => !before.has(key)),
        rounds,
      );
    }
  }

  function isUnsettled(): boolean {
    const targets = [...open].map(({ target }) => target);
    // One drive that hangs must not hold back the news that another is gone.
    return targets.some(({ identity }) => !identity.serial && !identity.wwn) && !targets.some(reader.isOverdue);
  }

  /** A reading that leaps or falls is not believed: the drive is read again at once, and that reading counts. */
  async function readOnceOrTwice(target: Target, troubled: Drive[]): ReturnType<Reader['read']> {
    const drive = driveAt(target);
    const first = await reader.read(target, drive?.info.id, concernFor(drive, troubled));
    if (!drive || first?.outcome.state !== 'readable' || !isDoubtful(drive, first.outcome.reading)) return first;
    const second = await reader.read(target, drive.info.id, 'trouble');
    return second?.outcome.state === 'readable' ? second : first;
  }

  /** Hands reads over together where they end together, but never held up for long by a drive that hangs. */
  async function read(targets: Target[], round: number, troubled: Drive[] = []): Promise<Target[]> {
    const done: Read[] = [];
    const passedOver: Target[] = [];
    let timer: NodeJS.Timeout | undefined;
    const handOver = (): void => {
      clearTimeout(timer);
      timer = undefined;
      for (const entry of done) open.delete(entry);
      // A read that waited for its round may have been overtaken, and would bring old values back.
      const fresh = done.splice(0).filter(({ target }) => (handed.get(target.key) ?? 0) <= round);
      for (const { target } of fresh) handed.set(target.key, round);
      handIn(fresh);
    };
    await Promise.all(
      targets.map(async (target) => {
        const entry = { target, round };
        open.add(entry);
        const result = await readOnceOrTwice(target, troubled);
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
    const found = findTargets().filter(({ key }) => !before.has(key));
    state.searching = false;
    await read(found, round);
  }

  /** A newcomer is told from its look-alikes by reads of one round, so with one all are due. */
  function dueEarly(drives: Drive[]): Target[] {
    const places = [...state.places.values()];
    const changed = places.some(({ drive }) => !drive);
    return places.filter(({ drive }) => changed || (drive && drives.includes(drive))).map(({ target }) => target);
  }

  function candidateOf({ target, outcome, drive }: Place): Candidate {
    return { target, outcome, ailing: isAiling(drive), ownReads: reader.ownReads(target) };
  }

  return async ({ only, settings: next } = {}) => {
    if (next) [settings, pick] = [next, createPacing(next)];
    const round = ++rounds;
    const unreadable = [...state.places.values()].filter(({ outcome }) => outcome?.state === 'unreadable');
    const failing = unreadable.map(({ target }) => target);
    const search = only ? undefined : finder.search(settings, failing);
    if (search) state.searching = true;
    findTargets();
    const due = only ? dueEarly(only) : pick([...state.places.values()].map(candidateOf));
    const [passedOver] = await Promise.all([read(due, round, only), search && readFound(search, round)]);
    await awaitRebinding();
    return passedOver.flatMap((target) => driveAt(target) ?? []);
  };
}

function concernFor(drive: Drive | undefined, troubled: Drive[]): Concern | undefined {
  if (drive && troubled.includes(drive)) return 'trouble';
  return isAiling(drive) ? 'ailing' : undefined;
}

function isAiling(drive: Drive | undefined): boolean {
  return drive?.health.level === 'warning' || drive?.health.level === 'critical';
}
