import type { ReadOutcome } from '../../../parsers/schema/reading.js';
import type { Amount, Ratio, Timestamp } from '../../../parsers/schema/units.js';
import type { Values } from '../../../parsers/schema/values.js';
import type { Deltas } from '../counters/growth.js';
import type { Health } from '../health/finding.js';
import type { SlowSummary } from '../latency/days.js';
import type { LatencyState } from '../latency/state.js';

/** The fields of a `daily` record. The table in docs/daily.md is generated from the comments. */
export interface DailyFields extends Day {
  /** Whole days before this one on which the agent did not run. `growth` and `use` include them. */
  missed_days: Amount;
  /** Written an hour or more after it was due. */
  late?: boolean;
  /** True on one day for each failure. */
  failed: boolean;
  /** The ticket's type, or `lost`. Present on every day that the failure lasts. */
  failure?: { type: string; since: Timestamp };
  /** Error lines of the day, by kind. Absent without access to the kernel log. */
  kernel_errors?: Record<string, Amount>;
  /** The same since the agent first saw the drive. */
  kernel_errors_total?: Record<string, Amount>;
  /** Means of one sample a minute. The network figures count physical interfaces only. */
  host_load?: HostLoad;
}

/** The part that a drive's own state gives. */
export interface Day {
  /** The UTC day in which most of the period lies. @pattern ^\d{4}-\d\d-\d\d$ */
  date: string;
  /** The start of the period. */
  since: Timestamp;
  /** Its end. */
  until: Timestamp;
  /** At the end of the day. */
  state: ReadOutcome['state'] | 'missing';
  /** Power-on time, in whole days. */
  age_days?: Amount;
  /** Those of the day's last read. Empty if there was none. */
  values: Values;
  /** Each symptom's rises during the day, less readings that proved false. */
  growth: Record<string, Amount>;
  /** Each symptom's growth over `1d`, `7d` and `30d`. */
  deltas: Deltas;
  /** Growth of hours, power cycles and bytes over `seconds`. Its `write_amplification` needs 20 GiB of writes. */
  use?: Use;
  /** Bytes read over bytes read and written. */
  read_ratio?: Ratio;
  /** From diskstats: requests, bytes and mean latency. */
  io?: { seconds: Amount; read: IoDirection; write: IoDirection; queue_depth?: Amount };
  /** The slow time of `date`. */
  slow?: SlowSummary;
  /** The last latency window of the day. */
  latency?: LatencyState['present'];
  /** Over the day's reads. */
  temperature?: { min_celsius: number; mean_celsius: number; max_celsius: number };
  /** Of its mounted file systems. Absent if one spans drives or cannot be reached, or they cover under half of the drive. */
  space?: Space & { used_ratio: Ratio };
  /** At the end of the day. */
  health: Health;
  /** The worst level of the day. */
  worst_level: Health['level'];
}

/** The growth of each use counter over `seconds`, and the `write_amplification` of that time. */
export type Use = Record<string, Amount>;

export interface IoDirection {
  requests: Amount;
  bytes: Amount;
  latency_seconds?: Amount;
  expected_seconds?: Amount;
}

/** Of the file systems on a drive. */
export interface Space {
  used_bytes: Amount;
  size_bytes: Amount;
}

export interface HostLoad {
  cpu_ratio?: Ratio;
  iowait_ratio?: Ratio;
  memory_ratio?: Ratio;
  network_received_bytes_per_second?: Amount;
  network_sent_bytes_per_second?: Amount;
}
