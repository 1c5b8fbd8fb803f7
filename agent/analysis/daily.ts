import type { Symptom, Values } from '../../parsers/values.js';
import { SYMPTOMS } from '../../parsers/values.js';
import { slowScore, slowSummary } from './latency/days.js';
import { DIRECTIONS, type Direction, type Sample } from './latency/sample.js';
import type { Drive } from './state.js';
import { dateOf, timestamp } from './time.js';
import { rounded } from './wording.js';

/** What has added up since a drive's last `daily` record. */
export interface Tally {
  since: number;
  /** The values at its start. */
  opening: Values;
  growth: { [Key in Symptom]?: number };
  /** The seconds for which diskstats were sampled. */
  sampledSeconds: number;
  read: { requests: number; bytes: number; milliseconds: number };
  write: { requests: number; bytes: number; milliseconds: number };
}

export function newTally(since: number, opening: Values): Tally {
  const none = { requests: 0, bytes: 0, milliseconds: 0 };
  return { since, opening, growth: {}, sampledSeconds: 0, read: { ...none }, write: { ...none } };
}

export function tallySample(tally: Tally, sample: Sample): void {
  tally.sampledSeconds += sample.seconds;
  for (const direction of DIRECTIONS) {
    tally[direction].requests += sample[direction].requests;
    tally[direction].bytes += sample[direction].bytes;
    tally[direction].milliseconds += sample[direction].milliseconds;
  }
}

/** The fields of a drive's `daily` record; its next day starts now. */
export function closeDay(drive: Drive, now: number): object {
  const { today } = drive;
  const values = drive.readAt !== undefined && drive.readAt >= today.since ? drive.values : {};
  const compared = SYMPTOMS.filter((symptom) => symptom in values && drive.counters[symptom]?.steps);
  const summary = (direction: Direction): object => {
    const { requests, bytes, milliseconds } = today[direction];
    return { requests, bytes, latency_seconds: requests ? rounded(milliseconds / requests / 1000) : undefined };
  };
  const middle = (today.since + now) / 2;
  drive.today = newTally(now, drive.values);
  return {
    date: dateOf(middle),
    since: timestamp(today.since),
    state: drive.state,
    values,
    growth: Object.fromEntries(compared.map((symptom) => [symptom, today.growth[symptom] ?? 0])),
    io: today.sampledSeconds > 0 ? { read: summary('read'), write: summary('write') } : undefined,
    slow:
      today.sampledSeconds > 0
        ? { ...slowSummary(drive.latency.days, middle), score: slowScore(drive.latency.days, middle) }
        : undefined,
    latency: drive.latency.present,
    health: drive.health,
  };
}
