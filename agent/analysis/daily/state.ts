import type { Kind } from '../../../parsers/kernel/classify.js';
import type { Sources, Values } from '../../../parsers/schema/values.js';
import type { Event, Severity } from '../event.js';
import type { Health } from '../health/finding.js';
import type { Direction, Traffic } from '../latency/sample.js';
import type { LoadTally } from './host-load.js';
import type { Space } from './record.js';
import type { DayRow } from './trend.js';

/** The use counters at the start of a day, where they came from, and when they were read. */
export interface UseStart {
  opening: Values;
  sources?: Sources;
  openedAt?: number;
}

/** What has added up since a drive's last `daily` record. */
export interface Tally extends UseStart {
  since: number;
  /** The kernel's error totals at its start. */
  kernel?: Partial<Record<Kind, number>>;
  /** The drive was missing at its start. */
  absent?: boolean;
  /** The seconds for which diskstats were sampled. */
  sampledSeconds: number;
  weightedMilliseconds?: number;
  read: Traffic;
  write: Traffic;
  /** Request rates summed over the readings: all, those with an expected latency, and those times that latency. */
  expected?: { [Key in Direction]?: { all: number; judged: number; seconds: number } };
  temperature?: { min: number; max: number; sum: number; count: number };
  worst?: Health['level'];
}

export function newTally(since: number): Tally {
  const none = { requests: 0, bytes: 0, milliseconds: 0 };
  return { since, opening: {}, sampledSeconds: 0, read: { ...none }, write: { ...none } };
}

/** A drive's past, stored in under 15 kB of JSON. It holds levels; growth is kept only in the counters' steps. */
export interface History {
  /** Oldest first, as are the events. */
  days: DayRow[];
  events: PastEvent[];
  /** The last date that is accounted for. */
  date?: string;
  failure?: Failure;
  /** The last measurement. */
  space?: { at: number; bytes: Space };
}

export interface PastEvent {
  at: number;
  level: Severity;
  event: string;
  /** Without the drive's name, which can change. */
  text: string;
}

/** One failure of a drive, from its start until the drive is well again. */
export interface Failure {
  at: number;
  type: string;
  /** A `daily` record has said `failed` for it. */
  counted?: boolean;
}

/** One run of the schedule. */
export interface Closing {
  due: number;
  /** The UTC day that most of the time before it lies in. */
  date: string;
  /** Two runs with one key would report the same time twice. */
  key: string;
}

export interface DailyMemory {
  next?: Closing;
  /** A run that comes before `next`, after a change of the schedule or a step back of the clock. */
  earlier?: Closing;
  /** The keys of the last runs. */
  closed?: string[];
  load?: LoadTally;
  /** The last records of drives that were replaced or forgotten today. */
  departed?: Event<'daily'>[];
  /** Makes the ids of this host's records its own. */
  salt?: string;
}
