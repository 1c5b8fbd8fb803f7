import { randomUUID } from 'node:crypto';
import { type Settings, SettingsError } from '../../config/settings/settings.js';
import type { Identity } from '../../parsers/schema/reading.js';
import { rememberEvents } from '../analysis/daily/history.js';
import type { Event } from '../analysis/event.js';
import type { Policy } from '../analysis/health/policy.js';
import { shownDrives } from '../analysis/identity/shown.js';
import { type HostState, newHostState } from '../analysis/state.js';
import { HOUR } from '../analysis/time.js';
import { counted } from '../analysis/wording.js';
import { openLog } from '../export/log/log.js';
import { type AgentRecord, createRecorder, type Recorder } from '../export/log/record.js';
import { arrayFacts } from '../export/metrics/array-series.js';
import { createPrivacy, namesIn } from '../export/privacy/privacy.js';
import { SINKS } from '../export/push/sinks.js';
import { sinksTake } from '../export/push/takes.js';
import { discover } from '../host/discovery/discover.js';
import { connectProbe } from '../host/probe/client.js';
import { createNotifier } from '../host/system/systemd.js';
import { createReader } from '../host/tools/reader.js';
import { FolderRefused } from '../store/lock.js';
import { openStore, type StoreOptions } from '../store/store.js';
import { createClock, now } from './clock.js';
import { wireJobs } from './jobs/all.js';
import { followDepartures } from './jobs/daily.js';
import type { Agent } from './jobs/job.js';
import { healthPolicy } from './policy.js';
import { loadRiskModel } from './risk-model.js';
import { startJobs } from './supervisor.js';

/** Opens the state folder and starts the jobs. */
export async function startDaemon(first: Settings) {
  let settings = first;
  let watched: HostState | undefined;
  const privacyOf = (given: Settings) => {
    // An array may be named after a drive, and is told of before the first round has found that drive.
    let atStart: Identity[] | undefined;
    return createPrivacy(given, () => {
      if (!watched) return [];
      if (watched.places.size > 0) return namesIn(watched);
      atStart ??= discover(given).map(({ identity }) => identity);
      return [...atStart, ...namesIn(watched)];
    });
  };
  let privacy = privacyOf(settings);
  const privacies = new WeakMap([[settings, privacy]]);
  const record: Recorder = (event, time) =>
    createRecorder(settings['host.name'], settings.label)(privacy.hide(event), time);
  const log = openLog(() => settings['log.level']);
  const logEvent = (event: Event): void => log.write(record(event, now()));
  const say: Agent['say'] = (level, msg) => logEvent({ level, event: 'agent.notice', msg });
  const noticed = new Set<string>();
  const notice = (key: string, msg: string): void => {
    if (!noticed.has(key)) say('warn', msg);
    noticed.add(key);
  };

  const policyFor = async (given: Settings): Promise<Policy> => ({
    ...healthPolicy(given),
    // Even with hashing off, since a ticket may still be open when that is turned on.
    ticketSalt: randomUUID(),
    risk: await loadRiskModel(given, (msg) => say('warn', msg)),
  });
  const policy = await policyFor(settings);

  const folder = settings['state.dir'];
  const store = await openStore({ folder, ...storeLimits(settings), say }).catch((error: Error) => {
    throw error instanceof FolderRefused ? new SettingsError(`state.dir: ${error.message}`) : error;
  });
  const { drives, memory } = store.stored;
  const state: HostState = { ...newHostState(settings['host.name'], policy, [], memory), drives };
  watched = state;
  const noteDepartures = followDepartures(state);
  const commit = (records?: AgentRecord[]): void => {
    noteDepartures();
    store.commit({ records });
  };
  const socket = settings['probe.socket'];
  const probe = socket ? connectProbe(socket, settings, say) : undefined;
  const reader = createReader(settings, notice, [...drives.values()], probe);
  const agent: Agent = {
    state,
    store,
    reader,
    probe,
    clock: createClock(state, (message) => {
      say('info', message);
      commit();
    }),
    record,
    hide: (value) => privacy.hide(value),
    origin: () => ({ host: settings['host.name'], labels: settings.label }),
    say,
    notice,
    shown: () => shownDrives(state, reader.isOverdue, now()).map(privacy.drive),
    arrays: () => privacy.hide(arrayFacts(state.stack)),
    emit(events) {
      if (events.length === 0) return;
      const records = events.map((event) => record(event, now()));
      records.forEach(log.write);
      rememberEvents(state, events, now());
      commit(records);
      if (records.some(({ level }) => level === 'warn' || level === 'error')) pushSoon();
    },
    save: () => commit(),
  };

  const { jobs, pushSoon, addresses } = wireJobs(agent, settings);
  const supervisor = await startJobs(jobs, settings, (next) => {
    settings = next;
    // Before any job starts, so that a sink that comes with hashing never gets a serial.
    privacy = privacies.get(next) ?? privacy;
    store.setLimits(storeLimits(settings));
    state.host = settings['host.name'];
  });
  const status = (): string => `watching ${counted(state.places.size, 'device')}; serving on ${addresses().join(', ')}`;
  logEvent({ level: 'info', event: 'agent.started', msg: status(), addresses: addresses() });
  const notifier = createNotifier(process.env, notice);
  await notifier.ready(status);

  return {
    /** Loads the settings again. Bad ones are logged, and the old ones stay. */
    async reload(load: () => Promise<Settings>): Promise<void> {
      let refused = '';
      notifier.reloading();
      try {
        const next = await load();
        if (next['state.dir'] !== folder) throw new SettingsError('state.dir changes only with a restart.');
        if (next['probe.socket'] !== socket) throw new SettingsError('probe.socket changes only with a restart.');
        privacies.set(next, privacyOf(next));
        const nextPolicy = await policyFor(next);
        probe?.configure(next);
        await supervisor.change(settings, next);
        state.policy = nextPolicy;
        noticed.clear();
        logEvent({ level: 'info', event: 'agent.reloaded', msg: 'settings reloaded', addresses: addresses() });
      } catch (error) {
        say('error', `the old settings stay: ${(error as Error).message}`);
        refused = '; the last reload was refused, see the log';
      }
      await notifier.ready(() => status() + refused);
    },
    /** Gives false if the state folder or stdout still hangs, so that the process cannot exit in the usual way. */
    async stop(): Promise<boolean> {
      const stopping = Promise.all([supervisor.stop(), notifier.stop()]);
      reader.stop();
      probe?.stop();
      await stopping;
      commit();
      const closed = await store.close();
      logEvent({ level: 'info', event: 'agent.stopped', msg: 'stopped' });
      return closed && log.flush();
    },
  };
}

function storeLimits(settings: Settings): Pick<StoreOptions, 'limitBytes' | 'snapshotSeconds' | 'sinks' | 'takes'> {
  return {
    limitBytes: settings['push.spool-limit'],
    // The latency baselines are stored only with a snapshot, and their time spans scale with the window.
    snapshotSeconds: Math.min(HOUR, 12 * settings['latency.window']),
    takes: sinksTake(settings),
    sinks: SINKS.map(({ name }) => name).filter((name) => settings[name]),
  };
}
