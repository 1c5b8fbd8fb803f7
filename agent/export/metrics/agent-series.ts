import { readFileSync } from 'node:fs';
import type { Store } from '../../store/store.js';
import { ARRAY_DEGRADED, type ArrayFact } from './array-series.js';
import { type Family, labelled, one } from './family.js';

/** How a sink has fared since the agent started. Counts are of records and samples, and times in epoch seconds. */
export interface SinkStats {
  sent: number;
  refused: number;
  /** In requests, as is `failures`. */
  setAside: number;
  failures: number;
  succeededAt?: number;
  /** The time of the oldest item that is being sent. */
  waitingSince?: number;
}

/** What the agent knows about itself and its host. */
export interface AgentFacts {
  version: string;
  nodeVersion: string;
  startedAt: number;
  store: ReturnType<Store['stats']>;
  /** The sinks that are set, by their `sink` label. */
  sinks: Record<string, SinkStats>;
  arrays?: ArrayFact[];
  diskless?: boolean;
  /** Absent without a probe. */
  probeUp?: boolean;
}

export const VERSION: string = JSON.parse(
  readFileSync(new URL('../../../../package.json', import.meta.url), 'utf8'),
).version;

const ofSink = (
  name: string,
  help: string,
  value: (stats: SinkStats, now: number) => number | undefined,
): Family<AgentFacts> => ({
  name: `push_${name}`,
  help,
  points: ({ sinks }, now) => Object.entries(sinks).map(([sink, stats]) => [value(stats, now), { sink }]),
});

export const AGENT_FAMILIES: Family<AgentFacts>[] = [
  {
    name: 'build_info',
    help: 'The release of the agent and of Node.js; always 1.',
    points: ({ version, nodeVersion }) => [[1, { version, node_version: nodeVersion }]],
  },
  ARRAY_DEGRADED,
  one('start_time_seconds', 'When the agent started.', ({ startedAt }) => startedAt),
  one(
    'state_healthy',
    '1 if the state folder works, 0 while the agent runs from memory.',
    ({ store }) => store.healthy,
  ),
  one(
    'probe_up',
    '1 if the probe answers, 0 while drives and the kernel log go unread. Absent without probe.socket.',
    ({ probeUp }) => probeUp,
  ),
  one(
    'diskless',
    '1 if the host has no drive of its own, as when it boots from the network.',
    ({ diskless }) => diskless,
  ),
  one('spool_bytes', 'Size of the spool on disk.', ({ store }) => store.bytes),
  {
    name: 'spool_dropped_total',
    help: 'Readings, samples and events that a full spool let go before every sink had them.',
    points: ({ store }) => labelled('kind', { ...store.losses }),
  },
  {
    name: 'spool_abandoned_total',
    help: 'Readings, samples and events that a full spool let go, and had kept only for sinks that are no longer set.',
    points: ({ store }) => labelled('kind', { ...store.abandoned }),
  },
  one(
    'state_damaged_files_total',
    'Files of the state folder that lost data by being corrupt, unreadable or removed.',
    ({ store }) => store.damagedFiles,
  ),
  {
    name: 'last_loss_timestamp_seconds',
    help: 'When data was last lost, also before a restart; absent for a cause that has lost none.',
    points: ({ store }) => labelled('cause', store.lastAt),
  },
  ofSink('last_success_timestamp_seconds', 'When the receiver last took a request.', (stats) => stats.succeededAt),
  ofSink('sent_total', 'Records and samples that the receiver took.', (stats) => stats.sent),
  ofSink('refused_total', 'Records and samples that the receiver refused for good.', (stats) => stats.refused),
  ofSink('set_aside_total', 'Requests that were refused for good and set aside.', (stats) => stats.setAside),
  ofSink('failures_total', 'Requests that failed and are tried again.', (stats) => stats.failures),
  ofSink('backlog_age_seconds', 'Age of the oldest item that is due and not delivered; 0 if none.', (stats, now) =>
    Math.max(0, now - (stats.waitingSince ?? now)),
  ),
];
