import type { Diskstats } from '../../../parsers/diskstats.js';
import { tallySample } from '../daily.js';
import { driveEvent, type Event } from '../event.js';
import { reassess } from '../health/assess.js';
import type { Drive, HostState } from '../state.js';
import { timestamp } from '../time.js';
import { rounded, spanText } from '../wording.js';
import { added, DIRECTIONS, type Direction, type Sample, sampleOf } from './sample.js';
import { type DirectionReport, episodeText } from './state.js';

/** What the detector holds between samples. None of it is worth keeping across a restart. */
export interface Detector {
  window: number;
  last?: { rows: Diskstats; clock: number };
  recent: WeakMap<Drive, Sample[]>;
}

export function newDetector(window: number): Detector {
  return { window, recent: new WeakMap() };
}

/** Takes in a copy of diskstats. `clock` is a steady clock that spans are measured on, `now` the time of day. */
export function observeDiskstats(
  state: HostState,
  detector: Detector,
  rows: Diskstats,
  clock: number,
  now: number,
): Event[] {
  const { last } = detector;
  detector.last = { rows, clock };
  if (!last || clock <= last.clock) return [];
  const windows = new Map<Drive, Sample>();
  for (const { drive, target } of state.places.values()) {
    const sample = drive && sampleOf(target.blocks, last.rows, rows, clock - last.clock);
    if (!sample) continue;
    tallySample(drive.today, sample);
    const recent = [...(detector.recent.get(drive) ?? []), sample];
    while (recent.length > 1 && recent.slice(1).reduce(added).seconds >= detector.window) recent.shift();
    detector.recent.set(drive, recent);
    windows.set(drive, recent.reduce(added));
  }
  return [...windows].flatMap(([drive, own]) => {
    const peers = [...windows].filter(([other]) => other !== drive && other.info.model === drive.info.model);
    const report = (direction: Direction): DirectionReport =>
      compare(
        own,
        peers.map(([, peer]) => peer),
        direction,
      );
    drive.latency.present = { read: report('read'), write: report('write') };
    const events = own.seconds >= detector.window ? judge(drive, now - own.seconds, now) : [];
    return events.length > 0 ? [...events, ...reassess(drive, now)] : [];
  });
}

function compare(own: Sample, peers: Sample[], direction: Direction): DirectionReport {
  const rate = (sample: Sample): number => sample[direction].requests / sample.seconds;
  const latency = (sample: Sample): number => sample[direction].milliseconds / sample[direction].requests / 1000;
  const alike = peers.filter((peer) => rate(own) >= 4 && rate(peer) >= 0.7 * rate(own)).map(latency);
  const expected = alike.sort((a, b) => a - b)[alike.length >> 1];
  return {
    seconds: rate(own) > 0 ? rounded(latency(own)) : undefined,
    expected_seconds: expected ? rounded(expected) : undefined,
    requests_per_second: rounded(rate(own)),
  };
}

function judge(drive: Drive, since: number, now: number): Event[] {
  const { episode, present } = drive.latency;
  for (const direction of episode ? [episode.direction] : DIRECTIONS) {
    const { seconds, expected_seconds } = present?.[direction] ?? {};
    if (seconds === undefined || expected_seconds === undefined) continue;
    const ratio = rounded(seconds / expected_seconds);
    if (episode && ratio < 1.5) {
      drive.latency.episode = undefined;
      const fields = { ...episode, since: timestamp(episode.since), duration_seconds: Math.round(now - episode.since) };
      return [
        driveEvent(drive, 'info', 'slow.ended', `no longer slow, after ${spanText(now - episode.since)}`, fields),
      ];
    }
    if (!episode && ratio >= 3) {
      const started = {
        direction,
        basis: 'peers',
        scope: 'drive',
        since,
        latency_seconds: seconds,
        expected_seconds,
        ratio,
      } as const;
      drive.latency.episode = started;
      return [driveEvent(drive, 'warn', 'slow.started', episodeText(started), { ...started, since: timestamp(since) })];
    }
  }
  return [];
}
