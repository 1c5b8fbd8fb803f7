import type { ParseOptions } from '../../../parsers/ata/custom.js';
import type { Reading, ReadOutcome } from '../../../parsers/schema/reading.js';
import type { Target } from '../../../parsers/schema/target.js';
import type { SmartctlDocument } from '../../../parsers/smartctl/document.js';
import { smartctlIdentity } from '../../../parsers/smartctl/identity.js';
import { parseSmartctlRun, smartctlOutcome } from '../../../parsers/smartctl/outcome.js';
import { isHiddenSata, isVolume, wantsCcissType, whyNoJson } from '../../../parsers/smartctl/reasons.js';
import {
  areLogsDue,
  extraLogArguments,
  isSameDrive,
  keepLogs,
  type LogMemory,
  noteOrdinaryRead,
  symptomsOf,
  withKeptLogs,
} from './extra-logs.js';
import { areSlowLogsDue, keepSlowLogs, noteReadWithout, type SlowLogs, withSlowLogs } from './slow-logs.js';
import type { Answer, Run } from './toolbox.js';

/** What the host's smartctl has shown of itself. */
export interface Dialect {
  /** Set while it is older than 7: 606 for 6.6, 542 for 5.42. */
  oldVersion?: number;
  /** The version in its last JSON: 704 for 7.4. */
  version?: number;
}

/** What earlier runs of smartctl on a target showed. */
export interface SmartctlMemory {
  /** Skips in a row that may have been a dead drive. */
  doubtfulSkips?: number;
  /** The `-d` type that it turned out to need. */
  type?: string;
  logs?: LogMemory;
}

interface Asked {
  outcome: ReadOutcome;
  text: string;
  document?: SmartctlDocument;
  /** The document without the slow logs of an earlier read. */
  bare?: SmartctlDocument;
}

interface Plan {
  /** The slow logs that stand in for this run's. */
  kept?: SlowLogs;
  extraLogs: string[];
  oldVersion?: number;
}

const FIRST_WITH_JSON = 700;
/** Assumed of one that refuses --json without giving its version. */
const LAST_WITHOUT_JSON = 606;
/** smartctl also says this when the power-mode command simply fails. STANDBY is a real answer from the drive. */
const DOUBTFUL_SKIP = /Device is in SLEEP mode/;
const MAX_DOUBTFUL_SKIPS = 2;
/** Skips smartctl's check of the controller, and still tells SATA from SAS. */
const PLAIN_DISK_TYPE = 'sat,auto';
const SILENT_SATA = 'The drive no longer answers ATA commands. Check the connection and the kernel log.';

/** How this host's smartctl is run and understood. */
export interface Smartctl {
  run: Run;
  dialect: Dialect;
  powerMode: string;
  options: ParseOptions;
  /** The models that are asked for Seagate's FARM log, beside Seagate's own disks. */
  farmModels?: readonly string[];
  /** Gets the output, for smartctl_exporter's metrics. */
  hear?: (stdout: string) => void;
}

export async function readWithSmartctl(
  target: Target,
  memory: SmartctlMemory,
  smartctl: Smartctl,
): Promise<ReadOutcome> {
  let checked = await ask(target, memory, smartctl);
  const physical = target.identity.protocol && !isVolume(target.identity);
  if (!target.type && !memory.type && physical && wantsCcissType(checked.document ?? {})) {
    // The controller shows the drive itself, so it is in HBA mode.
    memory.type = PLAIN_DISK_TYPE;
    checked = await ask(target, memory, smartctl);
  }
  const doubtful = checked.outcome.state === 'standby' && DOUBTFUL_SKIP.test(checked.text);
  memory.doubtfulSkips = doubtful ? (memory.doubtfulSkips ?? 0) + 1 : 0;
  if (memory.doubtfulSkips <= MAX_DOUBTFUL_SKIPS) return checked.outcome;

  const { outcome } = await ask(target, memory, { ...smartctl, powerMode: 'never' });
  // A dead drive keeps its count, or it would flap between asleep and unreadable.
  if (outcome.state === 'readable') memory.doubtfulSkips = 0;
  return outcome;
}

/** The `-d` type. Detection sends IDENTIFY before it asks for the power mode, which spins some disks up. */
export function typeFor({ type, kind, identity }: Target, memory: SmartctlMemory): string | undefined {
  return type ?? memory.type ?? (kind === 'disk' && identity.protocol === 'ata' ? 'sat' : undefined);
}

/** One run, with the logs that are due. */
async function ask(target: Target, memory: SmartctlMemory, smartctl: Smartctl): Promise<Asked> {
  const { run, dialect, farmModels, hear } = smartctl;
  memory.logs ??= {};
  const { logs } = memory;
  // The drive's own answer comes first: sysfs may give a shortened model, or none.
  const identity = { ...target.identity, ...logs.identity };
  const extra = (oldVersion?: number): string[] =>
    extraLogArguments(identity, oldVersion ?? dialect.version ?? FIRST_WITH_JSON, {
      farmModels,
      forExporter: hear !== undefined,
    });
  const now = performance.now();
  const due = target.kind !== 'nvme' && areLogsDue(logs, extra(dialect.oldVersion), now);
  const { asked, failures = 0 } = logs;
  // Counted as failed beforehand, since a run that hangs rejects.
  if (due) Object.assign(logs, { asked: { at: now, args: extra().join(' ') }, failures: failures + 1 });
  // smartctl_exporter's metrics are made of one run's output.
  const full = due || hear || logs.wanted || areSlowLogsDue(logs.slow, now, logs.testUntil);
  const kept = full ? undefined : logs.slow;

  const plan = (oldVersion?: number): Plan => ({ kept, extraLogs: due ? extra(oldVersion) : [], oldVersion });
  // The JSON lacks the drive database's warnings, and much of what a SAS drive says.
  const withText = due || (target.kind !== 'nvme' && identity.protocol !== 'ata');
  const runAs = async (type?: string): Promise<Asked> => {
    const args = (oldVersion?: number) => argumentsFor({ ...target, type }, smartctl, plan(oldVersion));
    return understand(await runSmartctl(run, dialect, args, withText), logs, { due, kept }, smartctl);
  };
  const [given, type] = [target.type ?? memory.type, typeFor(target, memory)];
  let result = await runAs(type);
  // With `-d sat`, a missing capability looks like a sleeping or a dead drive. Detection tells them apart.
  if (type !== given && !logs.identity && tookNoCommand(result)) result = await runAs(given);

  const { outcome, document = {} } = result;
  if (outcome.state !== 'readable') {
    const neverAsked = outcome.state === 'standby' || outcome.cause === 'host' || wantsCcissType(document);
    if (neverAsked) Object.assign(logs, { asked, failures });
    if (neverAsked || !kept || !outcome.identity) return result;
    // It may have only its statistics to give, or be a SAS drive by now.
    logs.slow = undefined;
    return askAgain(target, memory, smartctl, result);
  }
  const { reading } = outcome;
  const symptoms = symptomsOf(document, reading);
  const before = isSameDrive(logs.slow?.reading.identity, reading.identity) ? logs.slow : undefined;
  if (due) keepLogs(logs, document, reading);
  const moved = !due && noteOrdinaryRead(logs, document, reading);
  if (!kept) {
    logs.wanted = false;
    logs.slow =
      reading.identity.protocol === 'ata' ? keepSlowLogs(before, document, reading, symptoms, now) : undefined;
    return moved ? askAgain(target, memory, smartctl, result) : result;
  }
  const fits = before && noteReadWithout(kept, reading, () => readingOf(result.bare, smartctl));
  const held = before && kept.held?.length ? { ...result, outcome: { ...outcome, held: kept.held } } : result;
  if (fits && !moved && symptoms === kept.symptoms) return held;
  logs.wanted = true;
  return askAgain(target, memory, smartctl, held);
}

function tookNoCommand({ outcome, text, document }: Asked): boolean {
  if (outcome.state === 'standby') return DOUBTFUL_SKIP.test(text);
  return (
    outcome.state === 'unreadable' &&
    document !== undefined &&
    !outcome.identity &&
    !document.smartctl?.messages?.length
  );
}

function readingOf(document: SmartctlDocument | undefined, { options }: Smartctl): Reading | undefined {
  const outcome = smartctlOutcome(document, options);
  return outcome.state === 'readable' ? outcome.reading : undefined;
}

/** Fetches the logs that tell of new damage. If the drive chokes on them, the `first` answer stands. */
async function askAgain(target: Target, memory: SmartctlMemory, smartctl: Smartctl, first: Asked): Promise<Asked> {
  const second = await ask(target, memory, smartctl).catch(() => undefined);
  return second?.outcome.state === 'readable' ? second : first;
}

function understand(
  answer: Answer,
  logs: LogMemory,
  { due, kept }: { due: boolean; kept?: SlowLogs },
  { options, hear }: Smartctl,
): Asked {
  const text = answer.stdout.toString();
  hear?.(text);
  const { complaint: reason, cause, denied } = answer;
  if (!text.trim())
    return { text, outcome: { state: 'unreadable', reason, ...(cause && { cause }), ...(denied && { denied }) } };
  const parsed = parseSmartctlRun(text);
  if (!parsed) return { text, outcome: whyNoJson(text) };
  const identity = smartctlIdentity(parsed.document);
  // A dead SATA drive looks like a missing permission, but one that this process has read lacks none.
  if (logs.identity?.protocol === 'ata' && isHiddenSata(parsed.document, identity)) {
    return { text, outcome: { state: 'unreadable', reason: SILENT_SATA } };
  }
  const bare = due ? parsed.document : withKeptLogs(parsed.document, logs, identity);
  // Old statistics must not speak for a drive that gives its name and nothing else.
  const answered = bare.smart_status ?? bare.ata_smart_attributes;
  const document = kept && answered && isSameDrive(kept.reading.identity, identity) ? withSlowLogs(bare, kept) : bare;
  return { text, bare, document, outcome: smartctlOutcome(document, options, parsed.ending) };
}

function argumentsFor(
  { kind, type, path, identity }: Target,
  { powerMode, hear }: Smartctl,
  { kept, extraLogs, oldVersion }: Plan,
): string[] {
  const disk = kind !== 'nvme';
  const full = disk && !kept;
  const since = (version: number): boolean => (oldVersion ?? Infinity) >= version;
  return [
    // smartctl refuses an exit status after `never`, which is its default, and an old one after any mode.
    ...(disk && powerMode !== 'never' ? ['-n', oldVersion ? powerMode : `${powerMode},3`] : []),
    ...['-i', '-H', '-A'],
    ...((full || kept?.urgent) && since(542) ? ['-l', 'devstat'] : []),
    ...(full && since(539) ? ['-l', 'sataphy'] : []),
    // Whether an ATA drive is testing, from data that -A fetches anyway.
    ...(disk ? ['-c'] : []),
    // Only the extended log has whole block numbers.
    ...(full ? ['-l', identity.protocol === 'ata' && since(539) ? 'xselftest,selftest' : 'selftest'] : []),
    // A SAS drive keeps its error and byte counters in this log.
    ...(full && (hear || identity.protocol !== 'ata') ? ['-l', 'error'] : []),
    ...extraLogs,
    ...(type ? ['-d', type] : []),
    path,
  ];
}

/** Asks for JSON, `withText` for the text report inside it, or for text alone where smartctl is too old. */
export async function runSmartctl(
  run: Run,
  dialect: Dialect,
  args: (oldVersion?: number) => string[],
  withText = false,
): Promise<Answer> {
  if (dialect.oldVersion === undefined) {
    // First, so that a complaint about any other option comes as JSON too.
    const answer = await run('smartctl', [withText ? '--json=co' : '--json=c', ...args()]);
    dialect.version = jsonVersionOf(answer) ?? dialect.version;
    const refused = /UNRECOGNIZED OPTION: -*j/i.test(`${answer.stdout.subarray(0, 1000)}${answer.complaint}`);
    const version = versionOf(answer) ?? (refused ? LAST_WITHOUT_JSON : FIRST_WITH_JSON);
    if (version >= FIRST_WITH_JSON) return answer;
    dialect.oldVersion = version;
  }
  const answer = await run('smartctl', args(dialect.oldVersion));
  // The package was upgraded under the running agent.
  if ((versionOf(answer) ?? 0) >= FIRST_WITH_JSON) dialect.oldVersion = undefined;
  return answer;
}

function jsonVersionOf({ stdout }: Answer): number | undefined {
  const [, major, minor] = /"version":\s*\[\s*(\d+),\s*(\d+)/.exec(stdout.toString('latin1', 0, 1000)) ?? [];
  return major ? Number(major) * 100 + Number(minor) : undefined;
}

function versionOf({ stdout }: Answer): number | undefined {
  const [, major, minor] = /^smartctl (?:version )?(\d+)\.(\d+)/m.exec(stdout.toString('latin1', 0, 1000)) ?? [];
  return major ? Number(major) * 100 + Number(minor) : undefined;
}
