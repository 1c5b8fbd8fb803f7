import type { Kind } from '../../parsers/kernel/classify.js';
import type { Details, ReadOutcome } from '../../parsers/schema/reading.js';
import type { SelfTest, SelfTestType } from '../../parsers/schema/self-test.js';
import type { UsedBy } from '../../parsers/schema/storage.js';
import type { Amount, Ratio, Timestamp } from '../../parsers/schema/units.js';
import type { Sources, Values } from '../../parsers/schema/values.js';
import type { Deltas, IncreaseFields, ResetFields } from './counters/growth.js';
import type { DailyFields } from './daily/record.js';
import type { Finding, Health } from './health/finding.js';
import { type DriveInfo, shortName } from './identity/info.js';
import type { RemovalReason } from './identity/state.js';
import type { LatencyReport, SlowEndedFields, SlowStartedFields } from './latency/state.js';
import type { FixKind, Resolution, TicketFields, Worsening } from './tickets/ticket.js';

type NoFields = Record<never, never>;
export type Severity = 'debug' | 'info' | 'warn' | 'error';

/** The further fields of each event about a drive. config/record.schema.json is generated from these types. */
export interface DriveEvents {
  /** Every read of a drive. Always pushed, but logged only at `debug`. */
  reading: {
    /** `unsupported` is a device with no SMART. Its latency is still watched. */
    state: ReadOutcome['state'] | 'missing';
    /** Why the drive gave no values. */
    reason?: string;
    /** When it was last read. */
    last_success?: Timestamp;
    /** Counters and gauges under the same names for every make. Empty unless the drive is `readable`. */
    values: Values;
    sources: Sources;
    details?: Details;
    /** Each symptom's growth over `1d`, `7d` and `30d`, from the agent's second reading on. Absent after a long gap. */
    deltas: Deltas;
    /** Measured and expected latency over the last window, and the slow time of this UTC day. */
    latency?: LatencyReport;
    /** The level, and each finding with its `code`, `level`, `message` and `action`. */
    health: Health;
    /** From 0 to 1, with a `risk.model` that fits the drive. */
    risk?: { score: Ratio };
    /** The arrays, volumes and file systems on the drive, from the drive upwards. */
    used_by?: UsedBy[];
    /** Whether the host can do without the drive. Absent if that cannot be told. */
    safe_to_pull?: boolean;
    /** Why, in one sentence. */
    safe_to_pull_reason?: string;
    /** Only from `replay`: why the file cannot show whether the drive is slow. */
    no_verdict?: {
      reason:
        | 'since_boot'
        | 'no_times'
        | 'not_extended'
        | 'too_short'
        | 'too_sparse'
        | 'too_idle'
        | 'no_peers'
        | 'unread_lines';
      message: string;
      /** A `latency.window` that fits the file. */
      window_seconds?: Amount;
    };
  };
  /** Once for each drive on `daily.schedule`. */
  daily: DailyFields;
  /** A drive is seen for the first time. */
  'drive.added': NoFields;
  /** A drive that is present stops answering. */
  'drive.unreadable': { reason: string };
  /** A drive is gone from the host. */
  'drive.missing': NoFields;
  /** A drive was unplugged, detached or handed to a guest, with no sign of failure. */
  'drive.removed': { reason: RemovalReason };
  /** A missing, removed or replaced drive is back. */
  'drive.returned': { missing_seconds?: Amount };
  /** A new drive answers in the slot of one that is gone. `drive` is the new one. */
  'drive.replaced': { previous: DriveInfo };
  /** A known drive is in another slot. */
  'drive.moved': { from: string; to: string };
  /** The agent started a self-test. */
  'self_test.started': { type: SelfTestType };
  /** A scheduled self-test could not be started. */
  'self_test.skipped': { type: SelfTestType; reason: string; refused: boolean };
  /** A self-test ended, whoever started it. */
  'self_test.finished': Omit<SelfTest, 'result'> & { result: SelfTest['result'] | 'unknown'; scheduled: boolean };
  /** A finding reached `warning` or `critical`. */
  'ticket.opened': TicketFields & { findings: Finding[] };
  /** A ticket is still open, or got worse. */
  'ticket.reminder': TicketFields & { findings: Finding[]; reason: 'due' | 'worse'; worsened?: Worsening[] };
  /** A ticket was closed, by the agent or by hand. */
  'ticket.closed': TicketFields & { resolution: Resolution; fix_kind?: FixKind };
  /** An error counter rose between two readings. */
  'symptom.increased': IncreaseFields;
  /** A counter went backwards. */
  'counter.reset': ResetFields;
  /** A drive turned slow or stalled. */
  'slow.started': SlowStartedFields;
  /** The slowness is over, or can no longer be judged. */
  'slow.ended': SlowEndedFields;
  /** A drive's level changed. */
  'health.changed': { from: Health['level']; to: Health['level']; findings: Finding[] };
}

/** These have a `drive` only where they concern one. */
export interface HostEvents {
  /** The kernel logged errors. Repeats are summed in `count`; `candidates` replaces `drive` if several could be meant. */
  'kernel.error': {
    kind: Kind;
    /** @minimum 1 @multipleOf 1 */
    count: number;
    line: string;
    since: Timestamp;
    source?: string;
    candidates?: string[];
  };
  /** An array or pool lost a member. */
  'array.degraded': Pick<UsedBy, 'kind' | 'name'>;
  /** An array or pool is whole again. */
  'array.restored': Pick<UsedBy, 'kind' | 'name'>;
  /** The agent started. */
  'agent.started': { addresses: string[] };
  /** The agent read its settings again. */
  'agent.reloaded': { addresses: string[] };
  /** Any other message about the agent itself. */
  'agent.notice': NoFields;
  /** The agent stopped cleanly. */
  'agent.stopped': NoFields;
  /** Why the agent or the probe did not start. It goes to stderr, and is never pushed. */
  'agent.failed': NoFields;
}

type Fields = DriveEvents & HostEvents;
export type EventName = keyof Fields;

/** A record before it gets its envelope. */
export type Event<Name extends EventName = EventName> = {
  [Key in Name]: { level: Severity; event: Key; msg: string } & Subject<Key> & Fields[Key];
}[Name];

type Subject<Name> = Name extends keyof DriveEvents ? { drive: DriveInfo } : { drive?: DriveInfo };

/** Its message starts with the drive's name. */
export function driveEvent<Name extends EventName>(
  { info }: { info: DriveInfo },
  level: Severity,
  event: Name,
  text: string,
  fields: Fields[Name],
): Event<Name> {
  return { level, event, msg: `${shortName(info)}: ${text}`, drive: info, ...fields } as unknown as Event<Name>;
}
