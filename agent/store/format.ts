/*
 * The stored format. config/state.schema.json is generated from it, and checks each entry that is loaded.
 *
 * A new optional field is one line here. A field that is renamed in memory keeps its name here, and convert.ts maps it.
 * Any other change needs a new version, with a step in migrate.ts. Symptoms, codes, levels and other words are plain
 * strings, so that a new one leaves old data valid.
 */

export const FORMAT = 2;

/** One frame of the spool or of the snapshot: what goes upstream, together with the change of state that gave it. */
export interface StoredEntry {
  version: 2;
  sequence: number;
  records?: Published[];
  samples?: { milliseconds: number; families: Record<string, [Record<string, string>, number | null][]> };
  /** Those that changed, and the ids of those that are gone. */
  drives?: StoredDrive[];
  forgotten?: string[];
  memory?: StoredMemory;
  /** For each sink, the last sequence number that it has dealt with. */
  positions?: Record<string, number>;
  /** For each sink that is no longer set, the last sequence number that is kept for it. */
  unset?: Record<string, number>;
  losses?: { dropped: LossCounts; abandoned: LossCounts; damagedFiles: number; lastAt: Record<string, number> };
}

export type LossCounts = { readings: number; events: number; samples: number };

/** Seconds since the epoch. It moves along when the clock is set. */
type Moment = number;
export type Mark = [at: Moment, value: number];
type Numbers = Record<string, number>;
/** A record or a part of one, whose names record.schema.json fixes. */
type Published = object;

/** A part that is absent starts anew. The spool mostly leaves out `history` and `baseline`, and then the last stands. */
export interface StoredDrive {
  info: Identity & { id: string; device: string; member?: string; slot?: string };
  place?: { key: string; serial?: string; wwn?: string; selection?: string };
  state?: string;
  reason?: string;
  firstSeen: Moment;
  triedAt?: Moment;
  readSeconds?: number;
  readAt?: Moment;
  values?: Record<string, number | boolean>;
  sources?: Record<string, string>;
  details?: Published;
  counters?: Record<string, Counter>;
  latency?: Latency;
  today?: Tally;
  health?: {
    level: string;
    findings: { code: string; level: string; action: string; message: string; suspect?: string }[];
  };
  healthMemory?: HealthMemory;
  kernel?: { totals: Numbers; evidence?: Record<string, KernelEvidence>; reset?: string };
  behind?: string[];
  outage?: { part: string; at: Moment; erredAt?: Moment };
  life?: Life;
  tickets?: Ticket[];
  history?: History;
  selfTest?: SelfTests;
  risk?: { score?: number; high?: { at: Moment; message: string; errors?: boolean }; use?: Numbers; today: UseStart };
  usage?: {
    doubted?: true;
    used_by: Published[];
    unseen?: true;
    safe_to_pull?: boolean;
    why: string;
    memberships: Membership[];
    filesystems?: { type: string; mount: string; device?: string }[];
    volumes?: { group: string; device: string; plain?: boolean }[];
  };
  arrays?: MemberHistory[];
}

export interface Membership {
  kind: string;
  name: string;
  array: { id: string; level?: string; redundant?: boolean; degraded?: boolean; activity?: string };
  member: { name: string; device?: string; state: string; errors?: MemberErrors; metadata?: boolean };
  shared?: boolean;
  lastCopy?: boolean;
}

export type KnownArray = { kind: string; id: string; name: string };

export interface MemberHistory extends KnownArray {
  at: Moment;
  state: string;
  counts: MemberErrors;
  rises: { at: Moment; by: MemberErrors }[];
  excused?: number;
  failedAt?: Moment;
  superseded?: boolean;
  common?: boolean;
  shared?: boolean;
}

export type MemberErrors = { corrected?: number; read?: number; write?: number; checksum?: number };

export interface StoredMemory {
  kernel?: KernelMemory;
  life?: {
    lastFailure?: { at: Moment; id: string; model?: string };
    retired?: StoredDrive[];
    /** The spool leaves it out while it is unchanged. */
    removed?: StoredDrive[];
  };
  daily?: DailyMemory;
  degraded?: KnownArray[];
  passwordHints?: Record<string, number>;
}

/** The columns `day` and `days` give a row's last day since the epoch and its length. `null` is unknown. */
export interface DayTable {
  columns: string[];
  rows: (number | null)[][];
}

export interface Identity {
  protocol?: string;
  media?: string;
  vendor?: string;
  model?: string;
  serial?: string;
  firmware?: string;
  wwn?: string;
  capacity_bytes?: number;
}

export interface Counter {
  value: number;
  source?: string;
  at: Moment;
  fellFrom?: number;
  lastHigh?: number;
  fellAt?: Moment;
  takenBack?: number;
  undone?: { at: Moment; since: Moment };
  since?: Moment;
  steps?: { after: Moment; by: Moment; delta: number; unreported?: boolean }[];
  carried?: number;
  cleared?: { at: Moment; most: number };
}

export interface Latency {
  baseline?: { read: BaselineCell[]; write: BaselineCell[] };
  episode?: Episode;
  ended?: { at: Moment; patience: number };
  days?: {
    day: number;
    seconds: number;
    events: number;
    ratioSum: number;
    ratioSeconds: number;
    sure?: number;
    unsure?: Record<string, number>;
  }[];
  present?: Published;
}

export type BaselineCell = Record<'rate' | 'size' | 'otherRate' | 'otherBytes' | 'latency' | 'weight', number> &
  Partial<Record<'upkeep' | 'busy' | 'crowding', number>>;

export interface Episode {
  direction?: string;
  basis: string;
  scope: string;
  since: Moment;
  until: Moment;
  latency_seconds: number;
  expected_seconds?: number;
  ratio?: number;
  confidence?: string;
  cause?: string;
  patience: number;
}

export interface UseStart {
  opening: Record<string, number | boolean>;
  sources?: Record<string, string>;
  openedAt?: Moment;
}

export type Traffic = { requests: number; bytes: number; milliseconds: number };

export interface Tally extends UseStart {
  since: number;
  kernel?: Numbers;
  absent?: boolean;
  sampledSeconds: number;
  weightedMilliseconds?: number;
  read: Traffic;
  write: Traffic;
  expected?: Record<string, { all: number; judged: number; seconds: number }>;
  temperature?: { min: number; max: number; sum: number; count: number };
  worst?: string;
}

export interface History {
  days?: DayTable;
  events: { at: Moment; level: string; event: string; text: string }[];
  date?: string;
  failure?: { at: Moment; type: string; counted?: boolean };
  space?: { at: Moment; bytes: { used_bytes: number; size_bytes: number } };
}

export interface HealthMemory {
  fast?: Record<string, Mark>;
  hot?: { warning?: Mark; critical?: Mark; alarmAt?: Moment };
  throttle?: { count: number; roseAt?: Moment };
  wear?: Mark[];
  marks?: Record<string, Mark[]>;
  use?: { at: Moment; written?: [Mark, Mark]; moved?: Mark; busySeconds: number; idleSeconds: number };
  imbalance?: number;
}

export interface KernelEvidence {
  days: { at: Moment; lines: number; incidents: number }[];
  since: Moment;
  attempts: number;
  suspect?: string;
}

export interface Life {
  slots?: string[];
  newcomer?: boolean;
  attachment?: string;
  adapter?: string;
  locatable?: boolean;
  missingSince?: Moment;
  unbound?: boolean;
  returns?: Moment[];
  moved?: { at: Moment; from: string; wrongSlot?: boolean };
  failed?: { count: number; since: Moment; reason: string };
  asleepReads?: number;
  busyAsleepSince?: Moment;
  kernelErrors?: number;
  erredAt?: Moment;
}

export interface Ticket {
  id: string;
  concern: string;
  failure_type: string;
  severity: string;
  summary: string;
  steps: string[];
  opened: Moment;
  closed?: Moment;
  resolution?: string;
  fix?: number;
  codes: string[];
  weight: number;
  told: Moment;
  relapses: number;
  well?: { since: Moment; read: Moment; reads: number };
  dismissed?: { levels: Record<string, string>; kernelErrors: number };
  accepted?: Numbers;
  lead?: { code: string; level: string; action: string; message: string; suspect?: string };
  pull?: string;
  escalated?: boolean;
}

export interface SelfTests {
  log?: Published;
  logAt?: Moment;
  failure?: { test: Published; at: Moment; dated: boolean; outdated?: boolean };
  news?: Published;
  runningSince?: Moment;
  own?: { type: string; at: Moment };
  turns?: Record<string, Moment>;
  refused?: Record<string, string>;
  postponedAt?: Moment;
}

export interface KernelMemory {
  bootId?: string;
  bootSeenAt?: Moment;
  cursor?: { sequence: number; microseconds: number };
  storms?: Storm[];
  waiting?: { sighting: Sighting; disks: Disk[]; until: Moment }[];
}

export type Disk = { name: string; target?: { key: string; slot?: string; identity: Identity }; goneAt?: number };

export interface Storm {
  owner: string;
  drive?: string;
  candidates?: string[];
  last: Sighting;
  untold: number;
  since: Moment;
  toldAt: Moment;
  pause: number;
}

export interface Sighting {
  kind: string;
  concern?: string;
  attempt?: boolean;
  needs?: string;
  suspect?: string;
  resetting?: boolean;
  source?: string;
  line: string;
  at: Moment;
  count: number;
}

export type Closing = { due: number; date: string; key: string };

export interface DailyMemory {
  next?: Closing;
  earlier?: Closing;
  closed?: string[];
  load?: Record<string, [sum: number, weight: number]>;
  departed?: Published[];
  salt?: string;
}
