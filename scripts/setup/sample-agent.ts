import type { AgentFacts } from '../../agent/export/metrics/agent-series.js';
import { NOW } from './sample-drives.js';

/** An agent with one sink that keeps up and one that is behind. */
export const sampleAgent = (): AgentFacts => ({
  version: '1.2.3',
  nodeVersion: '20.0.0',
  startedAt: NOW - 7200,
  store: {
    healthy: true,
    bytes: 81_920,
    losses: { readings: 0, events: 0, samples: 0 },
    abandoned: { readings: 0, events: 0, samples: 0 },
    damagedFiles: 1,
    lastAt: { damaged: NOW - 900 },
  },
  arrays: [{ kind: 'md', name: 'md0', degraded: false }],
  diskless: false,
  probeUp: true,
  sinks: {
    ndjson: { sent: 96, refused: 0, setAside: 0, failures: 0, succeededAt: NOW - 20 },
    remote_write: { sent: 0, refused: 310, setAside: 1, failures: 14, waitingSince: NOW - 600 },
  },
});
