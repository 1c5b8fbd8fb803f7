import { parseListenAddress, type Settings, SettingsError } from '../../config/settings/settings.js';
import { rememberEvents } from '../analysis/daily/history.js';
import { type Detail, detailOf } from '../analysis/detail.js';
import { type ReadingEvent, readingEvent } from '../analysis/reading.js';
import { observeReads } from '../analysis/reads.js';
import { newHostState } from '../analysis/state.js';
import { observeStack } from '../analysis/storage/observe.js';
import { blindSpot } from '../daemon/blind-spots/causes.js';
import { findBlindSpots } from '../daemon/blind-spots/find.js';
import { tryKernelLog } from '../daemon/blind-spots/host.js';
import { healthPolicy } from '../daemon/policy.js';
import { loadRiskModel } from '../daemon/risk-model.js';
import { createRounds } from '../daemon/rounds.js';
import { createRecorder } from '../export/log/record.js';
import { type ArrayFact, arrayFacts } from '../export/metrics/array-series.js';
import { createPrivacy, namesIn } from '../export/privacy/privacy.js';
import { HASHED } from '../export/privacy/text.js';
import { type BlindSpot, withoutSharedReasons } from '../export/text/blind-spots.js';
import { detailText } from '../export/text/detail.js';
import { printable, printableJson, statusText, worstFirst } from '../export/text/table.js';
import { degradedLines } from '../export/text/usage.js';
import { readStack } from '../host/storage/stack.js';
import { createStorageTools } from '../host/storage/tools.js';
import { createReader } from '../host/tools/reader.js';
import { emptyState, loadFolder } from '../store/load.js';
import { chooseDrive } from './choose-drive.js';
import { askDaemon } from './control.js';
import { print, printJson, warn } from './output.js';

type Get = <Body>(path: string) => Promise<Body | undefined>;

interface DrivesAnswer {
  drives?: ReadingEvent[];
  probe_outage?: string;
  /** An older daemon gives none. */
  blind_spots?: BlindSpot[];
  arrays?: ArrayFact[];
}

/** The daemon, or a read of one's own. */
interface Source {
  readings: ReadingEvent[];
  /** Why the daemon's readings are not being renewed. */
  outage?: string;
  /** What the daemon, or this process, cannot see. */
  blindSpots: BlindSpot[];
  arrays?: ArrayFact[];
  detail(id: string): Promise<Detail | undefined>;
}

/** Prints this host's drives, or one in detail. The exit code is that of a Nagios plugin. */
export async function status(settings: Settings, options: { json?: boolean; drive?: string }): Promise<number> {
  const { readings, detail, outage, blindSpots, arrays } = await findSource(settings);
  const lines = [...degradedLines(arrays), ...blindSpots.map(({ message }) => message)].map(printable).join('\n');
  // With --json or one drive, stdout holds nothing but readings.
  const inTable = !options.json && options.drive === undefined;
  // A daemon that hashes leaves nothing to hide, so a user who may not read the key still gets its answer.
  const hashed = readings.some(({ drive }) => HASHED.test(drive.serial ?? ''));
  const hide = <Value>(value: Value): Value =>
    hashed ? value : createPrivacy(settings, () => readings.map(({ drive }) => drive)).hide(value);
  if (lines && !inTable) warn(hide(lines));
  if (options.drive !== undefined) {
    const shown = readings.map(hide);
    const hash = (serial: string): string => createPrivacy(settings).serial(serial);
    const chosen = chooseDrive(shown, options.drive, settings['path.sysfs'], hash);
    const { id } = chosen.drive;
    const found = hide(await detail(readings[shown.indexOf(chosen)]?.drive.id ?? id));
    if (!found) throw new SettingsError(`The daemon gave no details of ${printable(id)}. Try again, or restart it.`);
    print(options.json ? printableJson(found) : detailText(found));
    return exitCode([found], outage);
  }
  if (options.json) for (const reading of readings) printJson(hide(reading));
  else if (readings.length > 0) print(statusText(withoutSharedReasons(readings, blindSpots).map(hide)));
  else if (!outage) print('No drives were found.');
  if (lines && inTable) print(`${readings.length > 0 ? '\n' : ''}${hide(lines)}`);
  return exitCode(readings, outage);
}

/** The drives as the daemon has them, or else from one read. */
export async function findSource(settings: Settings): Promise<Source> {
  return (await findDaemon(settings)) ?? readOnce(settings);
}

function exitCode(readings: ReadingEvent[], outage?: string): number {
  const has = (level: string): boolean => readings.some(({ health }) => health.level === level);
  if (has('critical')) return 2;
  if (has('warning')) return 1;
  // A virtual or sleeping disk beside healthy drives is no reason to doubt the host.
  const blind = readings.some(({ state }) => state === 'unreadable') || !(has('ok') || has('watch'));
  return blind || outage ? 3 : 0;
}

/** The socket first, since it needs none of the listener's credentials. */
async function findDaemon(settings: Settings): Promise<Source | undefined> {
  let trouble: string | undefined;
  const overSocket: Get = async (path) => {
    const reply = await askDaemon(settings, 'GET', path);
    if (reply.state === 'answered') return reply.status === 200 ? JSON.parse(reply.body) : undefined;
    if (reply.state !== 'absent') trouble = reply.reason;
    return undefined;
  };
  for (const get of [overSocket, ...settings['web.listen-address'].map(overHttp)]) {
    const body = await get<DrivesAnswer>('/api/v1/drives');
    const { drives: readings, probe_outage: outage, blind_spots: spots, arrays } = body ?? {};
    if (Array.isArray(readings))
      return {
        readings,
        outage,
        arrays,
        blindSpots: spots ?? (outage ? [blindSpot('probe_down', { detail: outage })] : []),
        detail: (id) => get(`/api/v1/drive?${new URLSearchParams({ id })}`),
      };
  }
  if (trouble) warn(printable(`${trouble} Reading the drives without the daemon.`));
  return undefined;
}

function overHttp(address: string): Get {
  const { host, port } = parseListenAddress(address);
  const name = !host || host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  const origin = `http://${name.includes(':') ? `[${name}]` : name}:${port}`;
  return <Body>(path: string) =>
    fetch(origin + path, { signal: AbortSignal.timeout(5000), redirect: 'error' })
      .then((response) => (response.ok ? (response.json() as Promise<Body>) : undefined))
      .catch(() => undefined);
}

/** Stored state gives the read its history; nothing is written back. */
async function readOnce(settings: Settings): Promise<Source> {
  const { drives, memory } = await loadFolder(settings['state.dir']).then(({ stored }) => stored, emptyState);
  const stored = [...drives.values()];
  const policy = { ...healthPolicy(settings), risk: await loadRiskModel(settings, warn) };
  const state = newHostState(settings['host.name'], policy, stored, memory);
  for (const drive of stored) drive.latency = { ...drive.latency, episode: undefined, present: undefined };
  // What these would log is among the blind spots.
  const reader = createReader(settings, () => {}, stored);
  const tools = createStorageTools(settings, () => {}, { timeoutSeconds: 5 });
  await tools.refresh();
  observeStack(state, tools.addTo(readStack(settings)), Date.now() / 1000);
  await createRounds(settings, reader, state, (reads) => {
    const now = Date.now() / 1000;
    rememberEvents(state, observeReads(state, reads, now), now);
  })();
  reader.stop();
  const { hide } = createPrivacy(settings, () => namesIn(state));
  const kernelLog = tryKernelLog(settings['path.kmsg']);
  const sources = { state, reader, storage: tools.failures(), kernelLog, searched: true };
  const record = createRecorder(settings['host.name'], settings.label);
  const now = Date.now() / 1000;
  return {
    readings: worstFirst([...state.drives.values()].map((drive) => record(hide(readingEvent(drive, now)), now))),
    arrays: hide(arrayFacts(state.stack)),
    blindSpots: hide(findBlindSpots(settings, sources)),
    async detail(id) {
      const drive = [...state.drives.values()].find(({ info }) => hide({ drive: info }).drive.id === id);
      return drive && record(hide(detailOf(drive, now)), now);
    },
  };
}
