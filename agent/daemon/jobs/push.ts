import type { Settings } from '../../../config/settings/settings.js';
import { type AgentFacts, type SinkStats, VERSION } from '../../export/metrics/agent-series.js';
import { createSampler } from '../../export/push/sampler.js';
import type { Sink } from '../../export/push/sink.js';
import { SINKS } from '../../export/push/sinks.js';
import { untilTurn } from '../../export/push/timing.js';
import { now } from '../clock.js';
import { type Agent, every, type Job, type Stop } from './job.js';

/** Its record shows whether serials are hashed, and under which key. */
const ANY_DRIVE = {
  level: 'debug',
  event: 'drive.added',
  msg: '',
  drive: { id: '', device: '', serial: '0' },
} as const;

/** Takes samples and pushes the spool to each sink that is set. */
export function pushJob({
  state,
  store,
  shown,
  arrays,
  say,
  record,
  probe,
}: Agent): Job & { pushSoon(): void; facts(): AgentFacts } {
  let sampler = createSampler();
  let sampledUnder: string | undefined;
  const stats: Record<string, SinkStats> = {};
  let wanted: (typeof SINKS)[number][] = [];
  let sinks: Sink[] = [];

  /** Pushes what is in the store without waiting for the interval. */
  function pushSoon(): void {
    for (const sink of sinks) sink.wake();
  }

  const statsOf = (label: string): SinkStats => (stats[label] ??= { sent: 0, refused: 0, setAside: 0, failures: 0 });

  /** For the agent's metrics about itself. */
  const facts = (): AgentFacts => ({
    version: VERSION,
    nodeVersion: process.versions.node,
    startedAt: Math.round(performance.timeOrigin) / 1000,
    store: store.stats(),
    arrays: arrays(),
    diskless: state.diskless,
    probeUp: probe && !probe.outage(),
    sinks: Object.fromEntries(wanted.map(({ label }) => [label, statsOf(label)])),
  });

  async function openSink({ name, label, load }: (typeof SINKS)[number], settings: Settings): Promise<Sink> {
    const { createClient } = await import('../../export/push/client.js');
    const { createSink } = await import('../../export/push/sink.js');
    const protocol = (await load()).createProtocol(settings[name] as string, settings);
    const client = await createClient(settings, name);
    const interval = settings['push.interval'];
    return createSink({ name, store, protocol, client, stats: statsOf(label), interval, say });
  }

  /** Spools the present metrics, if any sink wants them. */
  function sample(settings: Settings): void {
    const otlp = settings['push.otlp-url'] && settings['push.otlp-signals'] !== 'events';
    if (!otlp && !settings['push.remote-write-url']) return;
    // The markers that end the old series would carry the serials that are now hidden.
    const hashing = record(ANY_DRIVE, 0).drive.serial;
    if (hashing !== sampledUnder) [sampler, sampledUnder] = [createSampler(), hashing];
    const target = { job: 'drivewatch', instance: settings['host.name'], ...settings.label };
    for (const samples of sampler(shown(), facts(), target, Date.now())) store.commit({ samples });
  }

  return {
    pushSoon,
    facts,
    // Its secrets and certificates are in files.
    restartsOn: 'every reload',
    // The last records of the other jobs are still pushed.
    stopsLast: true,
    async start(settings) {
      wanted = SINKS.filter(({ name }) => settings[name]);
      if (wanted.length === 0) return () => {};
      // A client connects only when it is used, so those made before one that is refused need no closing.
      sinks = await Promise.all(wanted.map((sink) => openSink(sink, settings)));
      const interval = settings['push.interval'];
      let stopTurns: Stop | undefined;
      const takeTurns = (): void => {
        stopTurns = every(interval, () => {
          sample(settings);
          pushSoon();
        });
      };
      const firstTurn = setTimeout(takeTurns, untilTurn(settings['host.name'], interval, now()) * 1000);
      // What the last run left may hold a warning.
      pushSoon();
      return () => {
        clearTimeout(firstTurn);
        stopTurns?.();
        return Promise.all(sinks.splice(0).map((sink) => sink.stop()));
      };
    },
  };
}
