import { panicOf } from '../../parsers/firmware/match.js';
import { addFault, type Faults, throwFaults } from '../../parsers/history/faults.js';
import type { Identity, ReadOutcome } from '../../parsers/schema/reading.js';
import type { Target } from '../../parsers/schema/target.js';
import type { SmartctlDocument } from '../../parsers/smartctl/document.js';
import { raidMemberIn } from '../../parsers/smartctl/raid-member.js';
import { isDoubtful } from '../analysis/counters/doubt.js';
import { GLITCH_SECONDS } from '../analysis/counters/growth.js';
import { driveEvent } from '../analysis/event.js';
import { driveId } from '../analysis/identity/identity.js';
import { isPanicOf, statedIdentity } from '../analysis/identity/panic.js';
import { readingEvent } from '../analysis/reading.js';
import { observeReads } from '../analysis/reads.js';
import { type Drive, newHostState } from '../analysis/state.js';
import { MINUTE, timestamp } from '../analysis/time.js';
import type { Emit, Replayer, ReplayOptions, Report, ReportSource } from './replayer.js';
import { withheld } from './withheld.js';

export const MOST_DRIVES = 2000;
const YEAR_3000 = 32_503_680_000;

/** What a device name stands for at present. */
interface Tenant {
  target: Target;
  id?: string;
  round?: number;
  /** The drive that had the name before this new one. It was replaced unless it turns up under another. */
  ousted?: { drive: Drive; at: number };
}

/**
 * Replays one host's smartctl documents. Each drive keeps its place in the host until it is seen in another,
 * so none goes missing because its documents end or the kernel gave its name away.
 */
export function smartctlReplayer(options: ReplayOptions, emit: Emit): Replayer {
  const { host, policy, nameLine } = options;
  const state = newHostState(host, policy);
  const tenants = new Map<string, Tenant>();
  const faults: Faults = { count: 0, nameLine, onFault };
  const waiting: Report[] = [];
  let documents: ReturnType<ReportSource> | undefined;
  /** The line of each drive's last reading, or -1 if that was not read whole. */
  const readLines = new Map<Drive, number>();
  /** The last bad line in the log of one device, and under undefined the last that may be any drive's. */
  const badLines = new Map<string | undefined, number>();
  const spoiled = new Set<Drive>();
  const round = { number: 0, at: 0 };
  let latest: number | undefined;

  function onFault(line: number, drive?: Identity): void {
    if (!drive) badLines.set(documents?.device, Math.max(line, badLines.get(documents?.device) ?? 0));
  }

  function isHalfRead(drive: Drive): boolean {
    return Math.max(badLines.get(undefined) ?? 0, badLines.get(drive.info.device) ?? 0) > (readLines.get(drive) ?? 0);
  }

  /** Each report waits for those of the next hour, one of which stands in for the daemon's second read. */
  function enqueue(report: Report): void {
    const { at } = report;
    waiting.push(report);
    while (waiting.length > MOST_DRIVES || Number(at) - (waiting[0]?.at ?? -Infinity) > GLITCH_SECONDS) take();
  }

  /** Whether a reading leaps or falls, and the drive's next one is back where it was. */
  function isContradicted(drive: Drive, outcome: ReadOutcome, now: number): boolean {
    if (outcome.state !== 'readable' || !isDoubtful(drive, outcome.reading)) return false;
    const next = waiting.find((report) => idOf(report.outcome) === drive.info.id);
    if (next?.outcome.state !== 'readable' || !(Number(next.at) - now <= GLITCH_SECONDS)) return false;
    return !isDoubtful(drive, next.outcome.reading);
  }

  /** Whether new names are those that this drive took as it died. A serial that another drive has points to that one. */
  function hasDiedAs(drive: Drive | undefined, seen: Identity | undefined): boolean {
    if (!drive || !isPanicOf(drive, seen, policy.firmwareDefects)) return false;
    const serial = seen?.serial;
    if (serial === drive.info.serial || panicOf({ serial }, policy.firmwareDefects)) return true;
    return ![...state.drives.values()].some(({ info }) => info.serial === serial);
  }

  function take(): void {
    const { document, outcome, line, at, isPartial } = waiting.shift() as Report;
    // Before 7.3, smartctl gives no time for a drive that it could not read.
    const now = at ?? (outcome.state === 'readable' ? undefined : latest);
    const id = idOf(outcome);
    const target = targetOf(document, id);
    if (now === undefined || now < 0 || now > YEAR_3000 || !target) {
      const lacking = target ? 'local_time.time_t in seconds. Run smartctl with -x, -a or -i' : 'device.name';
      addFault(faults, line, `the document has no ${lacking}`);
      return;
    }
    latest = now;
    const before = tenants.get(target.key);
    const known = id ? state.drives.get(id) : undefined;
    const held = before && state.places.get(before.target.key)?.drive;
    const isRenamed = Boolean(id && before?.id && id !== before.id);
    const isOther = isRenamed && (known ? known !== held : !hasDiedAs(held, statedIdentity(outcome)));
    const last = isOther ? known : (held ?? known);
    if (last && spoiled.has(last)) return;
    if (last && now < last.triedAt - (last === held ? 0 : MINUTE)) {
      spoiled.add(last);
      const times = `back to ${timestamp(now)} from ${timestamp(last.triedAt)}`;
      const problem = `${last.info.id} goes ${times}, so it is not judged. Sort the documents, oldest first`;
      addFault(faults, line, problem, last.info);
      return;
    }
    if (known && isContradicted(known, outcome, now)) return;
    if (before && !isOther && held && now > held.triedAt) settle(before);
    const tenant: Tenant = before && !isOther ? before : { target: { ...target, key: `${target.key} ${line} ${id}` } };
    tenant.id ??= id;
    tenants.set(target.key, tenant);
    if (isOther && held && !known) tenant.ousted = { drive: held, at: now };
    if (before?.round === round.number || Math.abs(now - round.at) > MINUTE) {
      Object.assign(round, { number: round.number + 1, at: now });
    }
    observe(tenant, outcome, now);
    const drive = state.places.get(tenant.target.key)?.drive;
    if (drive && outcome.state === 'readable') readLines.set(drive, isPartial ? -1 : line);
  }

  function observe(tenant: Tenant, outcome: ReadOutcome, now: number): void {
    const { target } = tenant;
    const place = state.places.get(target.key) ?? { target };
    if (state.places.set(target.key, place).size > MOST_DRIVES) {
      throw new Error(`it names more than ${MOST_DRIVES} drives. Give each host a file of its own`);
    }
    tenant.round = round.number;
    // A drive that answers where it did before moves nothing, so the host's other drives need no look.
    const stays =
      place.drive?.state === 'readable' && outcome.state === 'readable' && place.drive.info.id === idOf(outcome);
    for (const event of observeReads(state, [{ target, outcome, round: round.number }], now, stays)) {
      if (event.event !== 'reading') emit(event, now);
    }
    if (stays) return;
    for (const [key, other] of state.places)
      if (other !== place && other.drive === place.drive) state.places.delete(key);
    for (const [name, other] of tenants) if (!state.places.has(other.target.key)) tenants.delete(name);
  }

  /** A whole round has passed since a new drive took this name. */
  function settle(tenant: Tenant): void {
    const { ousted } = tenant;
    const drive = state.places.get(tenant.target.key)?.drive;
    tenant.ousted = undefined;
    if (!ousted || !drive || ousted.drive.triedAt >= ousted.at) return;
    const previous = ousted.drive.info;
    emit(driveEvent(drive, 'info', 'drive.replaced', `took the place of ${previous.id}`, { previous }), ousted.at);
  }

  return {
    line: (text, position) => documents?.line(text, position),
    openFile(file, source) {
      documents?.end();
      // Another drive's log starts over in time.
      while (documents?.device && waiting.length > 0) take();
      documents = source?.(enqueue, faults, { ...options, file });
    },
    end() {
      documents?.end();
      while (waiting.length > 0) take();
      for (const tenant of tenants.values()) settle(tenant);
      for (const drive of state.drives.values()) {
        const reading = readingEvent(drive, drive.triedAt);
        if (!spoiled.has(drive)) emit(isHalfRead(drive) ? withheld(reading) : reading, drive.triedAt);
      }
      throwFaults(faults);
      if (state.drives.size === 0) throw new Error('it has no report of a drive');
    },
  };
}

function idOf(outcome: ReadOutcome): string | undefined {
  const identity = statedIdentity(outcome);
  return identity?.serial || identity?.wwn ? driveId(identity, '', '') : undefined;
}

/** A document of a device that would not open names it only in the command line. */
function targetOf({ device, smartctl }: SmartctlDocument, id: string | undefined): Target | undefined {
  const words = smartctl?.argv?.slice(1) ?? [];
  const path = device?.name || words.findLast((word) => word.startsWith('/dev/')) || id;
  const member = raidMemberIn(device?.type ?? words.join(' '));
  if (!path) return undefined;
  return { key: `${path};${member ?? ''}`, path, kind: 'disk', device: path, member, identity: {}, blocks: [] };
}
