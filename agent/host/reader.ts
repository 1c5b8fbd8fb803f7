import { setMaxListeners } from 'node:events';
import { parseOptions } from '../../config/profiles.js';
import type { Settings } from '../../config/settings.js';
import type { Reading, ReadOutcome } from '../../parsers/reading.js';
import type { Target } from '../../parsers/target.js';
import { type NvmeMemory, readWithNvmeCli } from './nvme-cli.js';
import { addVendorLog, type Stored, type VendorMemory } from './nvme-vendor.js';
import { createQueue } from './queue.js';
import { type Scanned, scannedDevices } from './scan.js';
import { readWithSmartctl, type Smartctl, type SmartctlMemory } from './smartctl.js';
import { runSmartctl } from './smartctl-dialect.js';
import { withSysfsLink } from './sysfs/link.js';
import { createToolbox, type Notice, type Run, ToolKilled } from './toolbox.js';
import { unitOf } from './unit.js';

export type ReaderSettings = Pick<
  Settings,
  | 'smartctl.path'
  | 'nvme.path'
  | 'nvme.vendor-logs'
  | 'path.sysfs'
  | 'smartctl.timeout'
  | 'smartctl.concurrency'
  | 'smartctl.powermode-check'
  | 'smartctl.raw-attributes'
  | 'profiles'
>;

export interface ReadResult {
  outcome: ReadOutcome;
  /** How long the tools took, without the wait for a turn. */
  seconds: number;
  /** The tool had to be given up on. */
  hung?: boolean;
}

export interface Reader {
  /** Undefined while another read of this drive is queued or running, and after `stop`. Never rejects. */
  read(target: Target, driveId?: string): Promise<ReadResult | undefined>;
  /** What `smartctl --scan` lists; undefined if it fails or hangs. Never rejects. */
  scan(): Promise<Scanned[] | undefined>;
  /** Whether a tool has been at this target for longer than a sound drive takes. */
  isOverdue(target: Target): boolean;
  /** Kills the running tools and drops the queued reads. */
  stop(): void;
}

interface Drive {
  reading: boolean;
  /** When the running read got its turn. */
  startedAt?: number;
  slow: boolean;
  /** The tool that was given up on, for as long as it lives. */
  stuck?: ToolKilled;
  smartctl: SmartctlMemory;
  nvme: NvmeMemory & VendorMemory;
}

/** An idle hard disk answers in under 2 s. A read that takes longer is waiting, and costs the host nothing. */
const PATIENCE_SECONDS = 3;

export function createReader(
  settings: ReaderSettings,
  notice: Notice,
  refusedBefore?: Stored,
  answeredBefore?: Stored,
): Reader {
  const stopped = new AbortController();
  setMaxListeners(0, stopped.signal);
  const run = createToolbox(settings, notice, stopped.signal);
  const takeTurn = createQueue(settings['smartctl.concurrency'], PATIENCE_SECONDS);
  const drives = new Map<string, Drive>();

  const smartctl: Smartctl = {
    run,
    dialect: {},
    powerMode: settings['smartctl.powermode-check'],
    options: parseOptions(settings),
  };
  const scanner: Pick<Drive, 'stuck'> = {};

  async function scan(): Promise<Scanned[] | undefined> {
    if (scanner.stuck) return undefined;
    return runSmartctl(run, smartctl.dialect, () => ['--scan']).then(scannedDevices, (error: unknown) => {
      if (error instanceof ToolKilled && !stopped.signal.aborted) {
        notice('scan', `The scan for RAID members failed: ${error.message}. Those found before are still read.`);
      }
      failure(error, scanner);
      return undefined;
    });
  }

  async function read(target: Target, driveId?: string): Promise<ReadResult | undefined> {
    if (stopped.signal.aborted) return undefined;
    if (target.kind === 'virtual') return unasked('unsupported', 'a virtual disk has no SMART data');
    const drive = drives.get(target.key) ?? { reading: false, slow: false, smartctl: {}, nvme: {} };
    drives.set(target.key, drive);
    if (drive.reading) return undefined;
    if (drive.stuck) return { ...unasked('unreadable', `${drive.stuck.message} and is still running`), hung: true };

    drive.reading = true;
    // RAID members share a path, and some controllers fail commands that overlap.
    const endTurn = await takeTurn({ lane: target.path, drive: driveId, unit: unitOf(target), slow: drive.slow });
    const start = performance.now();
    drive.startedAt = start;
    const outcome = await ask(target, drive, run, smartctl).catch((error: unknown) => failure(error, drive));
    if (outcome.state === 'readable') outcome.reading = await complete(outcome.reading, target, drive);
    const seconds = (performance.now() - start) / 1000;
    drive.reading = false;
    drive.startedAt = undefined;
    drive.slow = drive.stuck !== undefined || seconds > PATIENCE_SECONDS;
    void whenGoneOrHopeless(drive).then(endTurn);
    return stopped.signal.aborted ? undefined : { outcome, seconds, hung: drive.stuck !== undefined };
  }

  async function complete(health: Reading, target: Target, drive: Drive): Promise<Reading> {
    const { kind, path } = target;
    const reading = withSysfsLink(health, target, settings['path.sysfs']);
    if (kind !== 'nvme' || !settings['nvme.vendor-logs']) return reading;
    // A tool that hangs on a vendor log blocks further reads like any other.
    const watched: Run = (tool, args) =>
      run(tool, args).catch((error: unknown) => {
        failure(error, drive);
        throw error;
      });
    const vendorId = drive.nvme.known?.controller?.vendorId;
    return addVendorLog(reading, drive.nvme, { path, vendorId, run: watched, refusedBefore, answeredBefore });
  }

  const isOverdue = ({ key }: Target): boolean =>
    performance.now() - (drives.get(key)?.startedAt ?? Infinity) > PATIENCE_SECONDS * 1000;

  return { read, scan, isOverdue, stop: () => stopped.abort() };
}

async function ask(target: Target, drive: Drive, run: Run, smartctl: Smartctl): Promise<ReadOutcome> {
  const first = target.kind === 'nvme' ? await readWithNvmeCli(target, drive.nvme, run) : undefined;
  if (first?.state === 'readable') return first;
  const second = await readWithSmartctl(target, drive.smartctl, smartctl);
  if (first?.state !== 'unreadable' || second.state !== 'unreadable') return second;
  return { ...second, reason: `${second.reason} (${first.reason})` };
}

function failure(error: unknown, drive: Pick<Drive, 'stuck'>): ReadOutcome {
  if (error instanceof ToolKilled) {
    drive.stuck = error;
    void error.gone.then(() => {
      drive.stuck = undefined;
    });
  }
  return { state: 'unreadable', reason: error instanceof Error ? error.message : String(error) };
}

function unasked(state: 'unsupported' | 'unreadable', reason: string): ReadResult {
  return { outcome: { state, reason }, seconds: 0 };
}

/** A killed tool keeps its turn while it dies, but one that will not die must not block a RAID path for ever. */
async function whenGoneOrHopeless({ stuck }: Drive): Promise<void> {
  if (!stuck) return;
  await new Promise((resolve) => {
    const timer = setTimeout(resolve, PATIENCE_SECONDS * 1000);
    void stuck.gone.then(() => clearTimeout(timer)).then(resolve);
  });
}
