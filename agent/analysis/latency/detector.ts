import type { Diskstats } from '../../../parsers/procfs/diskstats.js';
import type { Event } from '../event.js';
import { reassess } from '../health/assess.js';
import type { DriveInfo } from '../identity/info.js';
import type { Drive, HostState } from '../state.js';
import { learn } from './baseline.js';
import { judgeSlowness } from './cause.js';
import { accumulate, type Drift, learnOffset, newDrift } from './drift.js';
import { continueEpisode, type Recovery, refreshEpisode, startEpisode } from './episode.js';
import { backdateWork, hostWork, isReference, splitByWork } from './host-work.js';
import { summarizeLatency } from './present.js';
import { measureQueue } from './queue.js';
import { DIRECTIONS, type Direction, type Sample } from './sample.js';
import { newSampler, type Sampler, sampleDrives } from './sampler.js';
import { type Compared, compareGroup, measureDirection, type Slot } from './slot.js';
import { quantile } from './statistics.js';
import { CALM_RATIO, isStalled, lastSlots } from './verdict.js';

// Time is cut into slots. Each is compared with like drives (slot.ts) and with the drive's past (baseline.ts) at no
// lighter load (load.ts), less what its queue explains (queue.ts). verdict.ts starts an episode; episode.ts ends it.

/** What the detector holds between samples. What is worth keeping across a restart is in each drive's state. */
export interface Detector {
  window: number;
  sampler: Sampler;
  tracks: Map<Drive, Track>;
  /** The drives that the last slot had a sample of. */
  sampled: Track[];
}

interface Track {
  drive: Drive;
  /** The last two windows, and the last one. */
  slots: Slot[];
  recent: Slot[];
  recovery: Recovery;
  drift: Record<Direction, Drift>;
}

const SLOTS_A_WINDOW = 20;
/** The rise against its past at which a drive counts as sharing a host's slowness. */
const SHARED_RISE = Math.log(1.4);
const WHOLE_HOST = 0.8;

export function newDetector(window: number): Detector {
  return { window, sampler: newSampler(window / SLOTS_A_WINDOW), tracks: new Map(), sampled: [] };
}

/** Takes in a copy of diskstats. Spans are measured on `clock`, which should be steady; `now` is the time of day. */
export function observeDiskstats(
  state: HostState,
  detector: Detector,
  rows: Diskstats,
  clock: number,
  now: number,
): Event[] {
  const samples = sampleDrives(state, detector.sampler, rows, clock);
  if (!samples) return [];
  for (const drive of detector.tracks.keys())
    if (state.drives.get(drive.info.id) !== drive) detector.tracks.delete(drive);
  const tracks = [...samples].map(([drive, sample]) => addSlot(detector, drive, sample, now));
  detector.sampled = tracks;
  for (const direction of DIRECTIONS) for (const group of likeDrives(tracks, direction)) compareGroup(group);
  markHostShare(tracks.flatMap(({ slots }) => slots.at(-1) ?? []));

  const events: Event[] = [];
  for (const track of tracks) {
    const { drive } = track;
    addDrift(track, detector.window);
    const changes = updateEpisode(track, detector.window, now);
    if (changes.length > 0 || drive.latency.episode) events.push(...changes, ...reassess(state, drive, now));
    else learnFrom(track, detector.window);
  }
  return events;
}

/** Brings each drive's present and expected latency up to date. A replay needs that only at its end. */
export function reportPresent(state: HostState, detector: Detector): void {
  for (const drive of state.drives.values()) drive.latency.present = undefined;
  for (const { drive, recent } of detector.sampled) drive.latency.present = summarizeLatency(recent);
}

/** Moves the slots along with a time of day that was set by `step` seconds. */
export function shiftSlots(state: HostState, { tracks }: Detector, step: number): void {
  for (const drive of state.drives.values()) for (const slot of tracks.get(drive)?.slots ?? []) slot.at += step;
}

function addSlot({ tracks, window }: Detector, drive: Drive, sample: Sample, at: number): Track {
  const track = tracks.get(drive) ?? {
    drive,
    slots: [],
    recent: [],
    recovery: { well: 0, unjudged: 0 },
    drift: { read: newDrift(), write: newDrift() },
  };
  tracks.set(drive, track);
  const slot: Slot = { at, sample, hostShare: 0, work: hostWork(drive, sample, at) };
  track.slots = lastSlots(track.slots.concat(slot), 2 * window);
  track.recent = lastSlots(track.recent.concat(slot), window);
  backdateWork(drive, track.slots);
  drive.latency.baseline ??= { read: [], write: [] };
  const queue = measureQueue(sample, track.recent);
  for (const direction of DIRECTIONS)
    slot[direction] = measureDirection(sample, track.recent, direction, drive.latency.baseline[direction], queue);
  return track;
}

function likeDrives(tracks: Track[], direction: Direction): Iterable<Compared[]> {
  const groups = new Map<string, Compared[]>();
  for (const { drive, slots } of tracks) {
    const measure = slots.at(-1)?.[direction];
    if (!measure) continue;
    const kind = peerGroupKey(drive.info);
    const group = groups.get(kind) ?? [];
    groups.set(kind, group);
    const standing = isReference(drive) ? 'well' : drive.latency.episode?.confidence === 'low' ? 'doubted' : 'slow';
    group.push({ measure, standing, work: slots.at(-1)?.work });
  }
  return [...groups.values()].flatMap((group) => [...splitByWork(group)]);
}

/** Drives of one model and size are alike. One that gives no model, such as a virtual disk, goes by its name. */
function peerGroupKey({ model, device, capacity_bytes: bytes = 1 }: DriveInfo): string {
  // RAID volumes share a model whatever they are made of; to the nearest tenth, their sizes tell them apart.
  return `${model ?? namePrefix(device)} ${Math.round(Math.log(bytes) * 10)}`;
}

function namePrefix(device: string): string {
  return /^\/dev\/((?:[shv]|xv)d|\D+)/.exec(device)?.[1] ?? device;
}

function addDrift({ drive, slots, drift }: Track, window: number): void {
  const slot = slots.at(-1);
  for (const direction of DIRECTIONS) {
    if (!slot || slot.work || drive.latency.episode) drift[direction].sum = 0;
    else accumulate(drift[direction], slot[direction], slot.sample.seconds / window);
  }
}

function updateEpisode(track: Track, window: number, now: number): Event[] {
  const { drive, slots } = track;
  const { episode } = drive.latency;
  const evidence = judgeSlowness(slots, window);
  if (!episode) {
    if (!evidence) return [];
    const shares = lastSlots(slots, window / 2).map((slot) => slot.hostShare);
    const scope = evidence.basis !== 'peers' && quantile(shares, 0.5) >= WHOLE_HOST ? 'host' : 'drive';
    track.recovery = { well: 0, unjudged: 0 };
    return [startEpisode(drive, evidence, scope, window, now)];
  }
  if (evidence) refreshEpisode(episode, evidence, slots);
  const ended = continueEpisode(drive, episode, slots, track.recovery, window);
  // What led to one episode must not start the next. The last slot still gives the present latency.
  if (ended.length > 0) Object.assign(track, { slots: [], recent: track.recent.slice(-1) });
  return ended;
}

function markHostShare(slots: Slot[]): void {
  const rises = slots.map((slot) =>
    isStalled(slot) ? Infinity : Math.max(slot.read?.past ?? -Infinity, slot.write?.past ?? -Infinity),
  );
  const judged = rises.filter((rise) => rise > -Infinity).length;
  const share = judged >= 2 ? rises.filter((rise) => rise >= SHARED_RISE).length / judged : 0;
  for (const slot of slots) slot.hostShare = share;
}

/** A slot is learnt a window late, when it is known that no slowdown began with it. */
function learnFrom({ drive, slots, recent, drift }: Track, window: number): void {
  const slot = slots.at(-recent.length - 1);
  for (const direction of DIRECTIONS) {
    const measure = slot?.[direction];
    if (!slot || slot.work || !measure || measure.queued || !drive.latency.baseline) continue;
    if (measure.offset) learnOffset(drift[direction], measure.offset, slot.sample.seconds / window);
    let vote = 0;
    for (const later of recent) {
      const ratio = later[direction]?.excess;
      if (ratio !== undefined) vote += ratio < CALM_RATIO ? 1 : -1;
    }
    if (vote >= 0) learn(drive.latency.baseline[direction], measure, slot.sample.seconds / window);
  }
}
