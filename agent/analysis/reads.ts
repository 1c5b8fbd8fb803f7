import type { ReadOutcome } from '../../parsers/reading.js';
import type { Target } from '../../parsers/target.js';
import { driveEvent, type Event } from './event.js';
import { type Change, follow } from './growth.js';
import { reassess } from './health/assess.js';
import { contradicts, identify, identityAt, placesOf } from './identity.js';
import { endEpisode } from './latency/episode.js';
import { readingEvent } from './reading.js';
import type { Drive, HostState, Place } from './state.js';
import { SYMPTOM_NOUNS } from './symptoms.js';
import { counted, spanText } from './wording.js';

export interface Read {
  target: Target;
  outcome: ReadOutcome;
  seconds?: number;
  /** Reads of one round saw the host at one time. */
  round: number;
}

/** Takes in the targets that the host has now. */
export function observeTargets(state: HostState, targets: Target[], selection?: string): void {
  state.selection = selection;
  const before = state.places;
  state.places = new Map();
  for (const target of targets) {
    const place = before.get(target.key);
    const same = place && place.target.slot === target.slot && !contradicts(place.target.identity, target.identity);
    state.places.set(target.key, same ? { ...place, target } : { target });
  }
}

/** Takes in reads that ended at about the same time. */
export function observeReads(state: HostState, reads: Read[], now: number): Event[] {
  const seconds = new Map<Place, number | undefined>();
  for (const read of reads) {
    const place = state.places.get(read.target.key);
    // The drive was pulled or swapped while it was being read.
    if (!place || contradicts(read.target.identity, place.target.identity)) continue;
    Object.assign(place, { outcome: read.outcome, round: read.round });
    seconds.set(place, read.seconds);
  }
  const known = new Set(state.drives.values());
  identify(state, [...seconds.keys()], now);

  const events: Event[] = [];
  for (const [place, readSeconds] of seconds) {
    const { drive, outcome } = place;
    if (!drive || !outcome || bestPath(placesOf(state, drive)) !== place) continue;
    const isNew = !known.has(drive);
    locate(drive, place, state.selection);
    drive.readSeconds = readSeconds;
    if (isNew) events.push(driveEvent(drive, 'info', 'drive.added', `found ${drive.info.model ?? 'a drive'}`));
    events.push(...takeOutcome(drive, outcome, now), ...reassess(state, drive, now), readingEvent(drive, now));
  }
  return [...events, ...noticeMissing(state, now)];
}

/** Moves one drive on to the outcome of a read. */
export function takeOutcome(drive: Drive, outcome: ReadOutcome, now: number): Event[] {
  const before = drive.state;
  drive.state = outcome.state;
  drive.reason = 'reason' in outcome ? outcome.reason : undefined;
  drive.triedAt = now;
  const events: Event[] = [];
  if (before === 'missing') events.push(driveEvent(drive, 'info', 'drive.returned', 'is back'));
  if (outcome.state === 'unreadable' && before !== 'unreadable') {
    events.push(driveEvent(drive, 'warn', 'drive.unreadable', outcome.reason, { reason: outcome.reason }));
  }
  if (outcome.state !== 'readable') return events;
  drive.readAt = now;
  drive.values = outcome.reading.values;
  drive.sources = outcome.reading.sources;
  drive.details = outcome.reading.details;
  for (const change of follow(drive.counters, outcome.reading, now)) {
    if (change.kind === 'increased') {
      drive.today.growth[change.symptom] = (drive.today.growth[change.symptom] ?? 0) + change.delta;
    }
    events.push(changeEvent(drive, change));
  }
  return events;
}

/** Of several paths to one drive, one speaks for it: the freshest that answers, with a block device if possible. */
function bestPath(places: Place[]): Place | undefined {
  const rank = (place: Place): number =>
    (place.outcome?.state === 'readable' ? 2 : 0) + (place.target.blocks.length > 0 ? 1 : 0);
  return places.sort((a, b) => rank(b) - rank(a) || (b.round ?? 0) - (a.round ?? 0))[0];
}

function locate(drive: Drive, place: Place, selection: string | undefined): void {
  const { key, device, member, slot, identity } = place.target;
  const { wwn: _, ...own } = identityAt(place);
  // What the drive once said of itself is worth more than what sysfs says while it is silent.
  const described = place.outcome?.state === 'readable' ? { ...drive.info, ...own } : { ...own, ...drive.info };
  drive.info = Object.assign({ id: drive.info.id, device }, described, { device, member, slot });
  drive.place = { key, serial: identity.serial, wwn: identity.wwn, selection };
}

function changeEvent(drive: Drive, change: Change): Event {
  const { kind: _, ...fields } = change;
  if (change.kind === 'reset') {
    const text = `${change.counter} fell from ${change.from} to ${change.to}; counting on from there`;
    return driveEvent(drive, 'info', 'counter.reset', text, fields);
  }
  const growth = counted(change.delta, `new ${SYMPTOM_NOUNS[change.symptom]}`);
  const text = `${growth} in ${spanText(change.seconds)}, ${change.to} in all`;
  // Healthy drives correct errors all day.
  return driveEvent(drive, change.symptom === 'corrected_errors' ? 'debug' : 'warn', 'symptom.increased', text, fields);
}

/** A drive is missing once every place has been read and none holds it. */
function noticeMissing(state: HostState, now: number): Event[] {
  const present = new Set([...state.places.values()].map((place) => place.drive));
  if (present.has(undefined)) return [];
  return [...state.drives.values()]
    .filter((drive) => !present.has(drive) && drive.state !== 'missing')
    .filter(({ info }) => !state.searching || (info.slot && !info.member))
    .flatMap((drive) => {
      if (drive.place.selection !== state.selection) {
        state.drives.delete(drive.info.id);
        return [driveEvent(drive, 'info', 'agent.notice', 'no longer watched, since the settings choose other drives')];
      }
      Object.assign(drive, { state: 'missing', reason: undefined, readSeconds: undefined });
      return [
        driveEvent(drive, 'error', 'drive.missing', 'is gone'),
        ...endEpisode(drive, now, 'gone'),
        ...reassess(state, drive, now),
        readingEvent(drive, now),
      ];
    });
}
