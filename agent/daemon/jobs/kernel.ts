import { basename, join } from 'node:path';
import type { Settings } from '../../../config/settings/settings.js';
import { createClassifier } from '../../../parsers/kernel/sequence.js';
import type { Disk, Topology } from '../../../parsers/kernel/topology.js';
import type { Target } from '../../../parsers/schema/target.js';
import { type Batch, noticeBoot, takeRecords } from '../../analysis/kernel/batch.js';
import { observeKernel, reviewSharedCauses } from '../../analysis/kernel/observe.js';
import type { Sighting } from '../../analysis/kernel/state.js';
import { kernelMemory, reportStorms } from '../../analysis/kernel/storms.js';
import { keepVanished } from '../../analysis/kernel/topology.js';
import type { Drive, HostState, Place } from '../../analysis/state.js';
import { dateOf } from '../../analysis/time.js';
import { counted } from '../../analysis/wording.js';
import type { BlindSpot } from '../../export/text/blind-spots.js';
import { DISCOVER_SETTINGS, discover } from '../../host/discovery/discover.js';
import { listNames, readText } from '../../host/files.js';
import type { Probe } from '../../host/probe/client.js';
import { readParts, readTopology } from '../../host/sysfs/topology.js';
import { type Kmsg, openKmsg, openProbeKmsg } from '../../host/system/kmsg.js';
import { readBootId } from '../../host/system/procfs.js';
import { kernelLogSpot, openerOf } from '../blind-spots/host.js';
import { type Agent, defineJob, type Job, type Stop } from './job.js';
import type { Reads } from './reads.js';

const SETTINGS = [
  'path.kmsg',
  'path.procfs',
  'smartctl.interval',
  'smartctl.timeout',
  'latency.interval',
  ...DISCOVER_SETTINGS,
] as const;
type KernelSettings = Pick<Settings, (typeof SETTINGS)[number]>;

/** `lost` is set from a failure to read the log until the next read that works. */
type Sight = { lost?: BlindSpot };

/** The first poll takes all that a large ring buffer holds. Later ones leave the CPU to others during a flood. */
const MOST_LINES = { first: 500_000, later: 10_000 };
const FAULTS_A_STEP = 500;
/** While errors go on or devices come and go, sysfs is read again at most this often. */
const TOPOLOGY_SECONDS = 30;
/** The longest that a quiet agent sleeps while the probe watches the log. */
const QUIET_SECONDS = 15;
const PROBE_RETRY_MILLISECONDS = 300_000;

/** Follows the kernel log. */
export function kernelJob(agent: Agent, reads: Reads): Job & { blindSpot(): BlindSpot | undefined } {
  let sight: Sight = {};
  const job = defineJob(SETTINGS, (settings) => {
    sight = {};
    return followKernelLog(agent, reads, settings, sight);
  });
  return { ...job, blindSpot: () => sight.lost };
}

function followKernelLog(agent: Agent, reads: Reads, settings: KernelSettings, sight: Sight): Stop {
  const { state, probe } = agent;
  const { now } = agent.clock;
  const path = settings['path.kmsg'];
  const classify = createClassifier();
  const topologyFor = followTopology(settings);
  const patience = settings['smartctl.interval'] + 3 * settings['smartctl.timeout'];
  const noteParts = followParts(state, settings['path.sysfs']);
  let log: Kmsg | undefined;
  /** Nothing has been read since the log was opened. */
  let atStart = true;
  let fetching = false;
  /** The batch being observed. A long backlog takes many turns of the event loop, so that all else goes on. */
  let steps: Generator<void> | undefined;
  let stopped = false;
  /** When to try again. Asking often for what was refused would only fill the audit log. */
  let retryAt = 0;
  let timer: NodeJS.Timeout | undefined;

  function drop(): void {
    log?.close();
    [log, atStart] = [undefined, true];
  }

  function failed(error: unknown): void {
    const { code } = error as NodeJS.ErrnoException;
    drop();
    // A file may yet appear, and a probe may be restarted with what it lacked.
    if (code !== 'ENOENT') retryAt = probe ? performance.now() + PROBE_RETRY_MILLISECONDS : Infinity;
    sight.lost = kernelLogSpot(path, error, openerOf(probe));
    agent.notice('kmsg', sight.lost.message);
  }

  function* read(): Generator<void, Batch | undefined> {
    try {
      log ??= openKmsg(path);
      const memory = kernelMemory(state);
      if (atStart) noticeBoot(memory, readBootId(settings['path.procfs']), now());
      return yield* takeRecords(memory, log.read(atStart ? MOST_LINES.first : MOST_LINES.later), classify, atStart);
    } catch (error) {
      return void failed(error);
    }
  }

  /** After an outage the log is read from its start again, and the stored cursor skips what was seen. */
  async function fetchAndObserve(from: Probe): Promise<void> {
    fetching = true;
    // Waking costs more than the work. With nothing to time, the agent sleeps until the probe has a record.
    const waitSeconds =
      !atStart && isQuiet() ? Math.floor(Math.min(QUIET_SECONDS, settings['latency.interval'])) - 1 : 0;
    if (waitSeconds > 0) {
      clearInterval(timer);
      timer = undefined;
    }
    log ??= openProbeKmsg(from);
    const fetched = await log.fetch?.(atStart, Math.max(0, waitSeconds)).catch(failed);
    fetching = false;
    if (!timer && !stopped) {
      startPolling();
      noteParts();
    }
    if (fetched && !stopped) observe();
    else drop();
  }

  function isQuiet(): boolean {
    const { waiting, storms } = kernelMemory(state);
    const timed = state.held?.size || waiting.length > 0 || storms.some(({ untold }) => untold > 0);
    const isSettled = ({ outcome, drive, target }: Place): boolean =>
      Boolean(outcome && (!drive || drive.kernel || target.member));
    return !timed && reads.isReady() && [...state.places.values()].every(isSettled);
  }

  function startPolling(): void {
    timer = setInterval(poll, 1000 * Math.min(1, settings['latency.interval']));
  }

  function poll(): void {
    noteParts();
    // Run even with no log to read: drives vanish together without one, and this timer notices a clock step soonest.
    agent.emit(reviewSharedCauses(state, now()));
    if (steps || performance.now() < retryAt) return;
    if (!probe) observe();
    else if (!fetching && !probe.outage()) void fetchAndObserve(probe);
  }

  function observe(): void {
    steps ??= observeBatch();
    if (steps.next().done) steps = undefined;
    else setImmediate(() => stopped || observe());
  }

  function* observeBatch(): Generator<void> {
    const fromStart = atStart;
    const batch = yield* read();
    if (!batch) return;
    atStart = false;
    sight.lost = undefined;
    const time = now();
    if (batch.lost > 0) {
      const text = `${counted(batch.lost, 'record')} of the kernel log were overwritten before they were read`;
      agent.notice(`kmsg overrun ${dateOf(time)}`, `${text}, so errors may be missing. A larger log_buf_len helps.`);
    }
    // From now on no errors is a count of 0.
    for (const { drive, target } of state.places.values()) if (drive && !target.member) drive.kernel ??= { totals: {} };

    // The log's clock drifts from the uptime, so it dates only the lines that were there before.
    const uptime = fromStart ? Number.parseFloat(readText(join(settings['path.procfs'], 'uptime')) ?? '') : Number.NaN;
    const timeOf = (microseconds: number): number => time - (Math.max(0, uptime - microseconds / 1e6) || 0);
    const topology = topologyFor(batch);
    const memory = kernelMemory(state);
    const { cursor } = memory;
    for (let end = FAULTS_A_STEP; ; end += FAULTS_A_STEP) {
      const faults = batch.faults.slice(end - FAULTS_A_STEP, end);
      const pauseAt = end < batch.faults.length ? faults.at(-1) : undefined;
      // The state may be saved in a pause, so the cursor must not be ahead of the counts.
      memory.cursor = pauseAt ? { sequence: pauseAt.sequence, microseconds: pauseAt.microseconds } : cursor;
      observeFaults({ ...batch, faults }, topology, timeOf);
      if (!pauseAt) return;
      yield;
    }
  }

  function observeFaults(batch: Batch, topology: Topology, timeOf: (microseconds: number) => number): void {
    const sequences = new Map<Sighting, number>();
    for (const { sequence, microseconds, ...fault } of batch.faults) {
      sequences.set({ ...fault, count: 1, at: timeOf(microseconds) }, sequence);
    }
    const cameLater = ({ name, target }: Disk, sighting: Sighting): boolean =>
      [name, basename(target?.key ?? name)].some(
        (one) => (batch.attached.get(one) ?? -1) > (sequences.get(sighting) ?? 0),
      );
    const observed = { sightings: [...sequences.keys()], topology, patience, cameLater };
    const events = observeKernel(state, observed, now());
    agent.emit(events);
    for (const id of new Set(events.map(({ event, drive }) => event === 'kernel.error' && drive?.id))) {
      const drive = id && state.drives.get(id);
      if (drive) reads.readSoon(drive);
    }
  }

  startPolling();
  poll();
  return () => {
    clearInterval(timer);
    stopped = true;
    log?.close();
    agent.emit(reportStorms(state, now(), true));
  };
}

/** Gives the function that notes what each drive is behind. A drive that is gone keeps what was noted last. */
function followParts(state: HostState, sysfs: string): () => void {
  const known = new WeakMap<Target, string[]>();
  let noted: (Target | Drive | undefined)[] = [];
  return () => {
    const places = [...state.places.values()];
    const same = places.every(({ drive, target }, at) => noted[2 * at] === drive && noted[2 * at + 1] === target);
    if (same && noted.length === 2 * places.length) return;
    noted = places.flatMap(({ drive, target }) => [drive, target]);
    const behind = new Map<Drive, string[]>();
    for (const { drive, target } of places) {
      const parts = known.get(target) ?? readParts(sysfs, target);
      known.set(target, parts);
      if (drive && parts.length > 0) behind.set(drive, [...new Set([...(behind.get(drive) ?? []), ...parts])]);
    }
    for (const [drive, parts] of behind) drive.behind = parts;
  };
}

/** Gives the function that knows the topology for a batch. It looks ahead of errors, since a dead drive leaves sysfs. */
function followTopology(settings: KernelSettings): (batch: Batch) => Topology {
  const sysfs = settings['path.sysfs'];
  let topology: Topology = new Map();
  let devices: string | undefined;
  let checkedAt = -Infinity;
  const asked = new Set<string | undefined>();

  return ({ faults, attached }) => {
    const clock = performance.now() / 1000;
    const due = clock - checkedAt >= Math.min(TOPOLOGY_SECONDS, settings['smartctl.interval']);
    if (due || attached.size > 0) {
      checkedAt = clock;
      asked.clear();
    } else if (faults.every(({ source }) => asked.has(source))) return topology;

    const listed = listNames(`${sysfs}/block`).join();
    if (faults.length === 0 && attached.size === 0 && listed === devices) return topology;
    devices = listed;
    for (const { source } of faults) asked.add(source);
    topology = keepVanished(topology, readTopology(sysfs, discover(settings)), clock);
    return topology;
  };
}
