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
  reading: {
    state: ReadOutcome['state'] | 'missing';
    reason?: string;
    last_success?: Timestamp;
    values: Values;
    sources: Sources;
    details?: Details;
    deltas: Deltas;
    latency?: LatencyReport;
    health: Health;
    risk?: { score: Ratio };
    used_by?: UsedBy[];
    safe_to_pull?: boolean;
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
  daily: DailyFields;
  'drive.added': NoFields;
  'drive.unreadable': { reason: string };
  'drive.missing': NoFields;
  'drive.removed': { reason: RemovalReason };
  'drive.returned': { missing_seconds?: Amount };
  'drive.replaced': { previous: DriveInfo };
  'drive.moved': { from: string; to: string };
  'self_test.started': { type: SelfTestType };
  'self_test.skipped': { type: SelfTestType; reason: string; refused: boolean };
  'self_test.finished': Omit<SelfTest, 'result'> & { result: SelfTest['result'] | 'unknown'; scheduled: boolean };
  'ticket.opened': TicketFields & { findings: Finding[] };
  'ticket.reminder': TicketFields & { findings: Finding[]; reason: 'due' | 'worse'; worsened?: Worsening[] };
  'ticket.closed': TicketFields & { resolution: Resolution; fix_kind?: FixKind };
  'symptom.increased': IncreaseFields;
  'counter.reset': ResetFields;
  'slow.started': SlowStartedFields;
  'slow.ended': SlowEndedFields;
  'health.changed': { from: Health['level']; to: Health['level']; findings: Finding[] };
}

/** These have a `drive` only where they concern one. */
export interface HostEvents {
  'kernel.error': {
    kind: Kind;
    /** @minimum 1 @multipleOf 1 */
    count: number;
    line: string;
    since: Timestamp;
    source?: string;
    candidates?: string[];
  };
  'array.degraded': Pick<UsedBy, 'kind' | 'name'>;
  'array.restored': Pick<UsedBy, 'kind' | 'name'>;
  'agent.started': { addresses: string[] };
  'agent.reloaded': { addresses: string[] };
  'agent.notice': NoFields;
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
