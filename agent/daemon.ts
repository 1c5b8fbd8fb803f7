import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { schedule } from 'node-cron';
import { parseListenAddress, type Settings, SettingsError } from '../config/settings.js';
import { closeDay } from './analysis/daily.js';
import { driveEvent, type Event } from './analysis/event.js';
import { newDetector, observeDiskstats, reportPresent } from './analysis/latency/detector.js';
import { readingEvent } from './analysis/reading.js';
import { observeReads } from './analysis/reads.js';
import { shownDrives } from './analysis/shown.js';
import { type Drive, newHostState } from './analysis/state.js';
import { counted } from './analysis/wording.js';
import { type Routes, serve } from './export/http.js';
import { createLog } from './export/log.js';
import { createRegistry } from './export/metrics.js';
import { startPusher } from './export/push.js';
import { createRecorder } from './export/record.js';
import { createRoutes } from './export/routes.js';
import { worstFirst } from './export/table.js';
import { vendorLogHistory } from './host/nvme-vendor.js';
import { readDiskstats } from './host/procfs.js';
import { createReader } from './host/reader.js';
import { createNotifier } from './host/systemd.js';
import { createRounds } from './rounds.js';
import { loadDrives, saveDrives } from './store/state-file.js';

export interface Daemon {
  stop(): Promise<void>;
}

const now = (): number => Date.now() / 1000;

/** Wires the parts together and starts their schedules. */
export async function startDaemon(settings: Settings): Promise<Daemon> {
  const record = createRecorder(settings['host.name'], settings.label);
  const log = createLog(settings['log.level']);
  const noticed = new Set<string>();
  const notice = (key: string, msg: string): void => {
    if (!noticed.has(key)) log(record({ level: 'warn', event: 'agent.notice', msg }, now()));
    noticed.add(key);
  };

  const stored = await loadDrives(settings['state.dir']).catch((error: Error) => {
    throw new SettingsError(`state.dir: ${error.message}`);
  });
  const state = newHostState(settings['host.name'], stored);
  const url = settings['push.url'];
  const pusher = url ? startPusher(url, settings['push.interval'], (message) => notice(message, message)) : undefined;
  let saving = Promise.resolve();
  const emit = (events: Event[]): void => {
    if (events.length === 0) return;
    const records = events.map((event) => record(event, now()));
    records.forEach(log);
    pusher?.add(records);
    saving = saving
      .then(() => saveDrives(settings['state.dir'], [...state.drives.values()]))
      .catch((error: Error) => notice('state', `state.dir: ${error.message}`));
  };

  let ready = false;
  const reader = createReader(settings, notice, ...vendorLogHistory(stored));
  const shown = (): Drive[] => shownDrives(state, reader.isOverdue, now());
  const routes = createRoutes({
    registry: createRegistry(shown, now),
    readings: () => worstFirst(shown().map((drive) => record(readingEvent(drive, now()), now()))),
    ready: () => ready,
  });
  const servers = await Promise.all(settings['web.listen-address'].map((address) => listen(address, routes)));

  let stopped = false;
  const readAll = createRounds(settings, reader, state, (reads) => {
    if (!stopped) emit(observeReads(state, reads, now()));
    ready ||= reads.length > 0 || (!state.searching && state.places.size === 0);
  });
  const detector = newDetector(settings['latency.window']);
  const sample = (): void => {
    const rows = readDiskstats(settings['path.procfs']);
    if (rows) emit(observeDiskstats(state, detector, rows, performance.now() / 1000, now()));
    else notice('diskstats', `${settings['path.procfs']}/diskstats cannot be read, so slow drives go unnoticed`);
    reportPresent(state, detector);
  };
  const daily = schedule(
    settings['daily.schedule'],
    () =>
      emit(
        [...state.drives.values()].map((drive) =>
          driveEvent(drive, 'info', 'daily', 'the day', closeDay(drive, now())),
        ),
      ),
    { timezone: 'UTC' },
  );
  const timers = [
    setInterval(readAll, settings['smartctl.interval'] * 1000),
    setInterval(sample, settings['latency.interval'] * 1000),
  ];
  const firstRound = readAll();
  const addresses = servers.map(addressOf);
  const msg = `watching ${counted(state.places.size, 'device')}; serving on ${addresses.join(', ')}`;
  log(record({ level: 'info', event: 'agent.started', msg, addresses }, now()));
  sample();
  void firstRound.then(() => {
    if (stopped || [...state.drives.values()].some((drive) => drive.state !== 'unsupported')) return;
    notice('no drives', 'this host has no drive with SMART. To see drivewatch at work on simulated ones: npm run demo');
  });
  const notifier = createNotifier(process.env, notice);
  await notifier.ready();

  return {
    async stop() {
      stopped = true;
      timers.forEach(clearInterval);
      reader.stop();
      notifier.stop();
      for (const server of servers) server.close().closeAllConnections();
      await Promise.all([daily.destroy(), saving, pusher?.stop()]);
      log(record({ level: 'info', event: 'agent.stopped', msg: 'stopped' }, now()));
    },
  };
}

function listen(address: string, routes: Routes): Promise<Server> {
  return serve(parseListenAddress(address), routes).catch((error: NodeJS.ErrnoException) => {
    const cause = error.code === 'EADDRINUSE' ? 'another program listens there' : error.message;
    throw new SettingsError(`web.listen-address ${address}: ${cause}. Stop it, or choose another address.`);
  });
}

function addressOf(server: Server): string {
  const { address, family, port } = server.address() as AddressInfo;
  return family === 'IPv6' ? `[${address}]:${port}` : `${address}:${port}`;
}
