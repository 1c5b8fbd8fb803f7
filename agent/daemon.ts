import { type Settings, SettingsError } from '../config/settings.js';
import type { Event } from './analysis/event.js';
import { rememberEvents } from './analysis/history.js';
import { shownDrives } from './analysis/shown.js';
import { newHostState } from './analysis/state.js';
import { counted } from './analysis/wording.js';
import { createLog } from './export/log.js';
import { startPusher } from './export/push.js';
import { createRecorder } from './export/record.js';
import { vendorLogHistory } from './host/nvme-vendor.js';
import { createReader } from './host/reader.js';
import { createNotifier } from './host/systemd.js';
import { startControl } from './parts/control.js';
import { startDaily } from './parts/daily.js';
import { startKernel } from './parts/kernel.js';
import { startLatency } from './parts/latency.js';
import { type Agent, now, type Part, type Stop } from './parts/part.js';
import { startReads } from './parts/reads.js';
import { startSelfTests } from './parts/self-tests.js';
import { startWeb } from './parts/web.js';
import { policyOf } from './policy.js';
import { loadState, saveState } from './store/state-file.js';

export interface Daemon {
  stop(): Promise<void>;
}

/** In the order in which they start. */
const PARTS: Part[] = [startWeb, startReads, startLatency, startKernel, startDaily, startControl, startSelfTests];

/** Wires the parts together and starts them. */
export async function startDaemon(settings: Settings): Promise<Daemon> {
  const record = createRecorder(settings['host.name'], settings.label);
  const log = createLog(settings['log.level']);
  const say = (event: Event): void => log(record(event, now()));
  const noticed = new Set<string>();
  const notice = (key: string, msg: string): void => {
    if (!noticed.has(key)) say({ level: 'warn', event: 'agent.notice', msg });
    noticed.add(key);
  };

  const stored = await loadState(settings['state.dir']).catch((error: Error) => {
    throw new SettingsError(`state.dir: ${error.message}`);
  });
  const state = newHostState(settings['host.name'], stored.drives, stored.memory, policyOf(settings));
  const url = settings['push.url'];
  const pusher = url ? startPusher(url, settings['push.interval'], (message) => notice(message, message)) : undefined;
  let saving = Promise.resolve();
  const reader = createReader(settings, notice, ...vendorLogHistory(stored.drives));
  const agent: Agent = {
    settings,
    state,
    reader,
    record,
    notice,
    shown: () => shownDrives(state, reader.isOverdue, now()),
    emit(events) {
      if (events.length === 0) return;
      const records = events.map((event) => record(event, now()));
      records.forEach(log);
      rememberEvents(state, events, now());
      pusher?.add(records);
      agent.save();
    },
    save() {
      saving = saving
        .then(() => saveState(settings['state.dir'], { drives: [...state.drives.values()], memory: state.memory }))
        .catch((error: Error) => notice('state', `state.dir: ${error.message}`));
    },
    readSoon() {},
    ready: false,
    addresses: [],
  };

  const stops: Stop[] = [];
  for (const start of PARTS) stops.push(await start(agent));
  const msg = `watching ${counted(state.places.size, 'device')}; serving on ${agent.addresses.join(', ')}`;
  say({ level: 'info', event: 'agent.started', msg, addresses: agent.addresses });
  const notifier = createNotifier(process.env, notice);
  await notifier.ready();

  return {
    async stop() {
      const stopping = stops.map((stop) => stop());
      reader.stop();
      notifier.stop();
      await Promise.all(stopping);
      agent.save();
      await Promise.all([saving, pusher?.stop()]);
      say({ level: 'info', event: 'agent.stopped', msg: 'stopped' });
    },
  };
}
