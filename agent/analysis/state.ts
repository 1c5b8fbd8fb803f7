import type { Details, ReadOutcome } from '../../parsers/schema/reading.js';
import type { Stack, Usage } from '../../parsers/schema/storage.js';
import type { Target } from '../../parsers/schema/target.js';
import type { Traces } from '../../parsers/schema/traces.js';
import type { Sources, Values } from '../../parsers/schema/values.js';
import type { Counters } from './counters/growth.js';
import { type DailyMemory, type History, newTally, type Tally } from './daily/state.js';
import type { Health } from './health/finding.js';
import type { HealthMemory, PeerSurvey } from './health/memory.js';
import type { Policy } from './health/policy.js';
import type { DriveInfo } from './identity/info.js';
import type { LifeState } from './identity/state.js';
import type { AerCount, KernelMemory, KernelState, Outage } from './kernel/state.js';
import type { LatencyState } from './latency/state.js';
import type { RiskState } from './risk/state.js';
import type { SelfTestState } from './self-test/state.js';
import type { KnownArray, MemberHistory } from './storage/state.js';
import type { Ticket } from './tickets/ticket.js';

/**
 * All that is known of one physical drive. Plain data; store/format.ts has what is stored of it.
 *
 * Its past has one shape for each kind of fact:
 * - `counters[].steps`: a symptom's growth. Deltas, findings, risk features and a day's growth are all read from it.
 * - `today`: sums of I/O and temperature for the day under way, which then becomes a row of `history.days`.
 * - `history.days`: levels over years, for trends. `history.events`: text for people, which no rule reads.
 * - `latency.days`, `kernel.evidence`: what rules count by UTC day. Rows cannot serve, as they follow `daily.schedule`,
 *   are merged with age and do not exist in a replay.
 * - `healthMemory`, `risk`: single marks, such as a peak or the start of a span.
 */
export interface Drive {
  info: DriveInfo;
  /** Where it was last seen, and what sysfs said of it there: enough to know it again when it does not answer. */
  place: { key: string; serial?: string; wwn?: string; selection?: string };
  state: ReadOutcome['state'] | 'missing';
  reason?: string;
  firstSeen: number;
  /** The last read that was tried, and how long it took. */
  triedAt: number;
  readSeconds?: number;
  /** The last read that succeeded, which the next three fields are from. */
  readAt?: number;
  values: Values;
  sources: Sources;
  details: Details;
  counters: Counters;
  latency: LatencyState;
  today: Tally;
  health: Health;
  healthMemory?: HealthMemory;
  kernel?: KernelState;
  /** The parts that it may share with other drives, nearest first, such as `adapter 0000:03:00.0`. */
  behind?: string[];
  outage?: Outage;
  life?: LifeState;
  /** The open ones and the last closed ones, oldest first. */
  tickets?: Ticket[];
  history?: History;
  selfTest?: SelfTestState;
  risk?: RiskState;
  /** What rests on it. A drive that is gone keeps what rested on it last. */
  usage?: Usage;
  /** What its arrays have said of it. */
  arrays?: MemberHistory[];
}

/** A target of this run, and what its last read showed. */
export interface Place {
  target: Target;
  drive?: Drive;
  outcome?: ReadOutcome;
  round?: number;
  /** The kernel's last error on this path, where the drive has several. */
  erredAt?: number;
}

export interface LifeMemory {
  /** The newest failure of a drive of this host. */
  lastFailure?: { at: number; id: string; model?: string };
  /** The last drives that were replaced, oldest first, in case one is put back. */
  retired?: Drive[];
  /** The last drives that were unplugged, detached or handed to a guest, oldest first. */
  removed?: Drive[];
}

/** What is stored about the host beside its drives. Plain data. */
export interface HostMemory {
  kernel?: KernelMemory;
  life?: LifeMemory;
  daily?: DailyMemory;
  /** The arrays that were reported as degraded, and not yet as restored. */
  degraded?: KnownArray[];
  /** Kept for the listener: see export/http/auth.ts. */
  passwordHints?: Record<string, number>;
}

/** The analysis changes this in place and returns events. Only `drives` and `memory` outlive the process. */
export interface HostState {
  /** A search for the drives that sysfs hides is running, so none of those is missing yet. */
  searching?: boolean;
  /** The host has no drive of its own. Absent before the first round of reads. */
  diskless?: boolean;
  host: string;
  drives: Map<string, Drive>;
  memory: HostMemory;
  policy: Policy;
  places: Map<string, Place>;
  /** The settings that chose those places. */
  selection?: string;
  /** The drives whose slots this process has seen. Only the others can have been renumbered by a reboot. */
  placed?: Set<Drive>;
  /** The last survey of like drives. */
  peers?: PeerSurvey;
  /** The host's layers as they were last read. A replay has none. */
  stack?: Stack;
  /** As of the reads that are being taken in. */
  traces?: Traces;
  /** Since when each drive's kernel errors have waited for those of its neighbours. */
  held?: Map<Drive, number>;
  /** By drive id. */
  aerCounts?: Map<string, AerCount>;
}

export function newHostState(host: string, policy: Policy, drives: Drive[] = [], memory: HostMemory = {}): HostState {
  return { host, memory, policy, drives: new Map(drives.map((drive) => [drive.info.id, drive])), places: new Map() };
}

export function newDrive(info: DriveInfo, now: number): Drive {
  return {
    info,
    place: { key: info.device },
    state: 'unsupported',
    firstSeen: now,
    triedAt: now,
    values: {},
    sources: {},
    details: {},
    counters: {},
    latency: {},
    today: newTally(now),
    health: { level: 'unknown', findings: [] },
  };
}
