import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseOptions } from '../../../config/settings/profiles.js';
import type { Settings } from '../../../config/settings/settings.js';
import type { Reading, ReadOutcome } from '../../../parsers/schema/reading.js';
import type { SelfTestStart } from '../../../parsers/schema/self-test.js';
import type { Target } from '../../../parsers/schema/target.js';
import type { Reply } from '../../../parsers/smartctl/exporter-reply.js';
import { unitOf } from '../discovery/discover.js';
import { type Scanned, scannedDevices } from '../discovery/scan.js';
import type { Probe } from '../probe/client.js';
import { viaMemberNode } from './member-node.js';
import { expectNews } from './nvme-self-test.js';
import { createQueue } from './queue.js';
import { type DriveMemory, type ReadOptions, readDrive, readWithReply } from './read-drive.js';
import { countOwnReads, shouldRest } from './rest.js';
import { type SelfTestRequest, startSelfTest } from './self-test.js';
import { type Dialect, runSmartctl, typeFor } from './smartctl.js';
import { createToolbox, type MissingTools, type Notice, type Run, ToolKilled } from './toolbox.js';

export const READER_SETTINGS = [
  'smartctl.path',
  'nvme.path',
  'nvme.vendor-logs',
  'vendor-logs.ocp',
  'vendor-logs.intel',
  'vendor-logs.farm',
  'path.sysfs',
  'path.procfs',
  'smartctl.idle-every',
  'smartctl.timeout',
  'smartctl.concurrency',
  'smartctl.powermode-check',
  'smartctl.raw-attributes',
  'profiles',
  'compat.smartctl-exporter',
] as const;
type ReaderSettings = Pick<Settings, (typeof READER_SETTINGS)[number]>;

export interface ReadResult {
  outcome: ReadOutcome;
  /** How long the tools took, without the wait for a turn. */
  seconds: number;
  /** The tool had to be given up on. */
  hung?: boolean;
}

/** `trouble` is fresh, such as a kernel error, and calls for all logs. An `ailing` drive is at warning or worse. */
export type Concern = 'trouble' | 'ailing';

export interface Reader {
  /** Undefined while another read of this drive is queued or running, and after `stop`. Never rejects. */
  read(target: Target, driveId?: string, concern?: Concern): Promise<ReadResult | undefined>;
  /** Waits for the drive's turn, reads it, and starts a self-test if it is awake and runs none. Never rejects. */
  startSelfTest(target: Target, request: SelfTestRequest): Promise<SelfTestStart>;
  /** What `smartctl --scan` lists; undefined if it fails or hangs. Never rejects. */
  scan(): Promise<Scanned[] | undefined>;
  /** Whether a tool has been at this target for longer than a sound drive takes. */
  isOverdue(target: Target): boolean;
  /** The read requests in a disk's diskstats that were this reader's commands. */
  ownReads(target: Target): number;
  /** smartctl's document from the last read that found the drive awake. Kept only for smartctl_exporter's metrics. */
  lastReply(target: Target): Reply | undefined;
  /** What the last runs showed of the tools themselves. */
  tools(): { missing: MissingTools } & Pick<Dialect, 'oldVersion'>;
  /** The settings for the reads that get their turn from now on. */
  configure(settings: ReaderSettings): void;
  /** Kills the running tools and drops the queued reads. */
  stop(): void;
}

interface Drive extends DriveMemory {
  reading: boolean;
  /** When the running read got its turn. */
  startedAt?: number;
  slow: boolean;
  /** It did not answer its last read, so its silence is no sleep. */
  failed?: boolean;
  /** The tool that was given up on, for as long as it lives. */
  stuck?: ToolKilled;
}

/** An idle hard disk answers in under 2 s. A read that takes longer is waiting, and costs the host nothing. */
const PATIENCE_SECONDS = 3;
/** Longer than the schedule waits for the result of a short test that the drive does not show as running. */
const TEST_WATCH_MILLISECONDS = 20 * 60_000;
const ASLEEP: ReadOutcome = { state: 'standby' };
const VIRTUAL: ReadOutcome = { state: 'unsupported', reason: 'a virtual disk has no SMART data' };

/** Decides when a tool may be sent to a drive: in its turn, one at a time, and not while an earlier one hangs. */
export function createReader(
  first: ReaderSettings,
  notice: Notice,
  known: Pick<Reading, 'details'>[] = [],
  probe?: Probe,
): Reader {
  const stored = known.map(({ details }) => details);
  let settings = first;
  let dialect: Dialect = {};
  const missing: MissingTools = {};
  const stopped = new AbortController();
  setMaxListeners(0, stopped.signal);
  const takeTurn = createQueue(() => settings['smartctl.concurrency'], PATIENCE_SECONDS);
  const drives = new Map<string, Drive>();
  const scanner: Pick<Drive, 'stuck'> = {};

  /** In milliseconds. It stands still while the probe is away, since no drive is to blame for that wait. */
  const clock = (): number => performance.now() - 1000 * (probe?.downSeconds() ?? 0);

  /** A tool that hangs on any command blocks all further ones until it is gone. */
  function runFor(drive: Pick<Drive, 'stuck'>): Run {
    const run = createToolbox(settings, notice, stopped.signal, probe, missing);
    return async (tool, args) => {
      if (drive.stuck) throw new Error(stillRunning(drive.stuck));
      return run(tool, args).catch((error: unknown) => {
        if (error instanceof ToolKilled) {
          drive.stuck = error;
          void error.gone.then(() => delete drive.stuck);
        }
        throw error;
      });
    };
  }

  const optionsFor = (target: Target, drive: Drive): ReadOptions => ({
    run: viaMemberNode(runFor(drive), target, settings['path.sysfs']),
    dialect,
    powerMode: settings['smartctl.powermode-check'],
    options: parseOptions(settings),
    sysfs: settings['path.sysfs'],
    vendorLogs: settings['nvme.vendor-logs'],
    addedModels: { ocp: settings['vendor-logs.ocp'], intel: settings['vendor-logs.intel'] },
    farmModels: settings['vendor-logs.farm'],
    stored,
  });

  function scanFailed(error: unknown): undefined {
    if (!(error instanceof ToolKilled) || stopped.signal.aborted) return;
    notice('scan', `The scan for RAID members failed: ${error.message}. Those found before are still read.`);
  }

  function driveAt({ key }: Target): Drive {
    const drive = drives.get(key) ?? { reading: false, slow: false, nvme: {} };
    drives.set(key, drive);
    return drive;
  }

  // RAID members share a path, and some controllers fail commands that overlap.
  const turnOf = (target: Target, { slow }: Drive, driveId?: string): Promise<() => void> =>
    takeTurn({ lane: target.path, drive: driveId, unit: unitOf(target), slow });

  function rests(target: Target, drive: Drive, purpose?: Concern | 'self-test'): boolean {
    const forSelfTest = purpose === 'self-test';
    const spares = settings['smartctl.powermode-check'] !== 'never';
    const request = {
      sysfs: settings['path.sysfs'],
      procfs: settings['path.procfs'],
      identity: { ...target.identity, ...drive.logs?.identity },
      version: dialect.oldVersion ?? dialect.version,
      byIdleness: purpose !== 'ailing' && settings['smartctl.idle-every'] > 1,
      forSelfTest,
    };
    const now = performance.now();
    const asleep = shouldRest(target, drive, request, now);
    if (asleep && (forSelfTest || (spares && purpose !== 'trouble' && !drive.failed))) return true;
    drive.askedAt = now;
    return false;
  }

  async function read(target: Target, driveId?: string, concern?: Concern): Promise<ReadResult | undefined> {
    if (stopped.signal.aborted) return undefined;
    if (target.kind === 'virtual') return { outcome: VIRTUAL, seconds: 0 };
    const drive = driveAt(target);
    if (drive.reading) return undefined;
    if (drive.stuck) {
      drive.reply = undefined;
      return { outcome: { state: 'unreadable', reason: stillRunning(drive.stuck) }, seconds: 0, hung: true };
    }

    drive.reading = true;
    const endTurn = await turnOf(target, drive, driveId);
    const start = clock();
    drive.startedAt = start;
    const compat = settings['compat.smartctl-exporter'];
    if (!compat) drive.reply = undefined;
    if (concern === 'trouble') drive.logs = Object.assign(drive.logs ?? {}, { wanted: true });
    const send = () => (compat ? readWithReply : readDrive)(target, drive, optionsFor(target, drive));
    const outcome = rests(target, drive, concern)
      ? ASLEEP
      : await countOwnReads(target, drive, settings['path.procfs'], send);
    drive.failed = outcome.state === 'unreadable' || Boolean(drive.doubtfulSkips);
    const seconds = (clock() - start) / 1000;
    drive.reading = false;
    drive.startedAt = undefined;
    drive.slow = drive.stuck !== undefined || seconds > PATIENCE_SECONDS;
    void whenGoneOrHopeless(drive).then(endTurn);
    return stopped.signal.aborted ? undefined : { outcome, seconds, hung: drive.stuck !== undefined };
  }

  async function startTest(target: Target, request: SelfTestRequest): Promise<SelfTestStart> {
    const drive = driveAt(target);
    const endTurn = await turnOf(target, drive, request.drive.id);
    const start: SelfTestStart = rests(target, drive, 'self-test')
      ? { state: 'postponed' }
      : await countOwnReads(target, drive, settings['path.procfs'], () => readAndStart(target, drive, request));
    void whenGoneOrHopeless(drive).then(endTurn);
    return start;
  }

  async function readAndStart(target: Target, drive: Drive, request: SelfTestRequest): Promise<SelfTestStart> {
    const options = optionsFor(target, drive);
    expectNews(drive.nvme);
    // Whatever the reads may wake, a test does not, not even a drive whose sleep is in doubt.
    drive.doubtfulSkips = 0;
    const powerMode = settings['smartctl.powermode-check'] === 'idle' ? 'idle' : 'standby';
    const fresh = await readDrive(target, drive, { ...options, powerMode });
    const typed = { ...target, type: typeFor(target, drive) };
    const start = await startSelfTest(typed, request, fresh, options.run).catch(
      (error: Error): SelfTestStart => ({ state: 'failed', reason: error.message }),
    );
    expectNews(drive.nvme);
    if (start.state === 'started' && drive.logs) drive.logs.testUntil = performance.now() + TEST_WATCH_MILLISECONDS;
    return start;
  }

  return {
    read,
    startSelfTest: startTest,
    scan: () => runSmartctl(runFor(scanner), dialect, () => ['--scan']).then(scannedDevices, scanFailed),
    isOverdue: ({ key }) => clock() - (drives.get(key)?.startedAt ?? Infinity) > PATIENCE_SECONDS * 1000,
    ownReads: ({ key }) => drives.get(key)?.ownReads ?? 0,
    lastReply: ({ key }) => drives.get(key)?.reply,
    tools: () => ({ missing, oldVersion: dialect.oldVersion }),
    configure(next) {
      if (next['smartctl.path'] !== settings['smartctl.path']) dialect = {};
      settings = next;
    },
    stop: () => stopped.abort(),
  };
}

const stillRunning = ({ message }: ToolKilled): string => `${message} and is still running`;

/** A killed tool keeps its turn while it dies, but one that will not die must not block a RAID path for ever. */
async function whenGoneOrHopeless({ stuck }: Drive): Promise<void> {
  if (stuck) await Promise.race([stuck.gone, sleep(PATIENCE_SECONDS * 1000)]);
}
