import type { Settings } from '../../../config/settings/settings.js';
import { detailOf } from '../../analysis/detail.js';
import { readingEvent } from '../../analysis/reading.js';
import { timestamp } from '../../analysis/time.js';
import type { Routes } from '../../export/http/dispatch.js';
import { createRoutes } from '../../export/http/routes.js';
import type { AgentFacts } from '../../export/metrics/agent-series.js';
import { createRegistry } from '../../export/metrics/registry.js';
import type { BlindSpot } from '../../export/text/blind-spots.js';
import { worstFirst } from '../../export/text/table.js';
import { now } from '../clock.js';
import { blindSpotsJob } from './blind-spots.js';
import { compatJob } from './compat.js';
import { controlJob } from './control.js';
import { dailyJob } from './daily.js';
import type { Agent, Job } from './job.js';
import { kernelJob } from './kernel.js';
import { latencyJob } from './latency.js';
import { pushJob } from './push.js';
import { readsJob } from './reads.js';
import { remindersJob } from './reminders.js';
import { selfTestsJob } from './self-tests.js';
import { storageJob } from './storage.js';
import { webJob } from './web.js';

/** Makes the jobs and hands each what it needs of the others. They start in the order of the list. */
export function wireJobs(agent: Agent, settings: Settings) {
  const reads = readsJob(agent, settings);
  const push = pushJob(agent);
  const compat = compatJob(agent);
  const storage = storageJob(agent);
  const kernel = kernelJob(agent, reads);
  const blindSpots = blindSpotsJob(agent, settings, reads, storage.failures, kernel.blindSpot);
  const routes = readOnlyRoutes(agent, reads.isReady, push.facts, blindSpots.list);
  const web = webJob(agent, routes, compat.metrics);
  const jobs: Job[] = [
    compat,
    blindSpots,
    web,
    push,
    // Before the reads, so that the first reading says what rests on the drive.
    storage,
    reads,
    latencyJob(agent, reads),
    kernel,
    dailyJob(agent, reads),
    remindersJob(agent, reads),
    controlJob(agent, routes),
    selfTestsJob(agent, reads),
  ];
  return { jobs, pushSoon: push.pushSoon, addresses: web.addresses };
}

/** What both the listener and the control socket serve. */
function readOnlyRoutes(
  agent: Agent,
  ready: () => boolean,
  facts: () => AgentFacts,
  blindSpots: () => BlindSpot[],
): Routes {
  return createRoutes({
    registry: createRegistry(agent.shown, now, facts),
    readings: () => worstFirst(agent.shown().map((drive) => agent.record(readingEvent(drive, now()), now()))),
    detail: (id) => {
      const drive = agent.shown().find(({ info }) => info.id === id);
      return drive && agent.record(detailOf(drive, now()), now());
    },
    ready,
    blindSpots,
    arrays: agent.arrays,
    probeOutage: agent.probe?.outage,
    about: () => ({ ...agent.origin(), time: timestamp(now()) }),
  });
}
