import { classify } from '../../parsers/kernel/classify.js';
import { damageOf, STORAGE } from '../../parsers/kernel/log-damage.js';
import { entryReader, type LogEntry, marksEntries } from '../../parsers/kernel/log-entries.js';
import { parseLogLine } from '../../parsers/kernel/log-line.js';
import { createClassifier } from '../../parsers/kernel/sequence.js';
import { parseTie } from '../../parsers/kernel/ties.js';
import { addUnread, newUnread, unreadText } from '../../parsers/unread.js';
import type { Event } from '../analysis/event.js';
import { reassess } from '../analysis/health/assess.js';
import { driveId } from '../analysis/identity/identity.js';
import { RESET_SECONDS } from '../analysis/kernel/evidence.js';
import { HOLD_SECONDS } from '../analysis/kernel/hold.js';
import { asPathError } from '../analysis/kernel/layers.js';
import { createLogNames } from '../analysis/kernel/log-names.js';
import { endOutages } from '../analysis/kernel/outage.js';
import type { KernelState } from '../analysis/kernel/state.js';
import { countLines, LONGEST_PAUSE, reportStorms } from '../analysis/kernel/storms.js';
import { readingEvent } from '../analysis/reading.js';
import { type Drive, newDrive, newHostState } from '../analysis/state.js';
import { counted } from '../analysis/wording.js';
import { kernelClock } from './kernel-clock.js';
import type { Emit, Replayer, ReplayOptions } from './replayer.js';

export const MOST_DRIVES = 2000;
const MOST_NOTICES = 10;

/** Whether a line marks its file as a kernel log, or as a syslog that may hold one. */
export function isKernelLine(line: string): boolean {
  const { marked, message = '' } = parseLogLine(line, 0);
  return marked || marksEntries(line) || isBare(message);
}

/** Replays a kernel log. */
export function kernelLogReplayer(
  { host, policy, today = Number.NaN, notice, nameLine }: ReplayOptions,
  emit: Emit,
): Replayer {
  const state = newHostState(host, policy);
  const classifyNext = createClassifier();
  const names = createLogNames();
  /** The drives whose controllers are being reset, and since when. They are judged once the outcome is known. */
  const resetting = new Map<Drive, number>();
  /** The drives whose errors may yet prove to be an adapter's or a path's, with their evidence from before. */
  const held = new Map<Drive, { since: number; before: KernelState['evidence'] }>();
  const unread = newUnread();
  const notices = new Set<string>();
  const counts = { lines: 0, kernel: 0, errors: 0 };
  let firstHost: string | undefined;
  let lastMessage: string | undefined;
  let now = 0;
  let line: number | undefined;
  const say = (events: Event[]): void => {
    for (const event of events) emit(event, now, line);
  };

  function driveNamed(name: string): Drive {
    const id = driveId({}, host, name);
    // Of a RAID member the log tells only its adapter's PCI address.
    const [adapter = '', member] = name.split('/');
    const info = member ? { id, device: adapter, member } : { id, device: `/dev/${name}` };
    const drive = state.drives.get(id) ?? newDrive(info, now);
    if (state.drives.set(id, drive).size > MOST_DRIVES) throw new Error(`it names more than ${MOST_DRIVES} drives`);
    drive.behind = names.partsOf(name);
    return drive;
  }

  function judge(drive: Drive): void {
    resetting.delete(drive);
    held.delete(drive);
    say(reassess(state, drive, now));
  }

  /** Multipath names a path only after its errors, which are then no longer the drive's. */
  function excusePath(name: string): void {
    const drive = state.drives.get(driveId({}, host, name));
    const evidence = drive?.kernel?.evidence;
    const hold = drive && held.get(drive);
    if (!evidence || !hold) return;
    for (const concern of ['io', 'timeout', 'lost', 'link'] as const) {
      const before = hold.before?.[concern];
      evidence.path ??= evidence[concern];
      if (before) evidence[concern] = before;
      else delete evidence[concern];
    }
  }

  function noteRecovery(controller: string): void {
    for (const name of names.disksOf(controller)) {
      const drive = state.drives.get(driveId({}, host, name));
      if (!drive?.kernel?.evidence?.lost) continue;
      drive.kernel.reset = 'done';
      judge(drive);
    }
  }

  function observe({ message = '', number }: LogEntry, next: number): void {
    if (next !== now) {
      for (const [drive, since] of resetting) if (Math.abs(next - since) >= RESET_SECONDS) judge(drive);
      for (const [drive, { since }] of held) if (Math.abs(next - since) >= HOLD_SECONDS) judge(drive);
      // What was counted is told at its own time, not at that of a line that comes days later.
      if (Math.abs(next - now) >= LONGEST_PAUSE) say(reportStorms(state, now, true));
      say(reportStorms(state, next));
      now = next;
      for (const drive of endOutages(state, now)) judge(drive);
    }
    line = number;
    names.learn(message);
    const tie = parseTie(message);
    if (tie?.is === 'ready') noteRecovery(tie.name);
    if (tie?.is === 'path' && tie.failed) excusePath(tie.name);
    const fault = classifyNext(message, now);
    if (!fault || names.isOptical(fault.source)) return;
    counts.errors++;
    const disks = names.disksOf(fault.source);
    const drives = disks.map(driveNamed);
    const drive = drives.length === 1 ? drives[0] : undefined;
    const candidates = drives.length > 1 ? drives.map(({ info }) => info.id) : undefined;
    const mayBeShared = drive?.behind && fault.concern && fault.kind !== 'media';
    if (mayBeShared && !held.has(drive))
      held.set(drive, { since: now, before: structuredClone(drive.kernel?.evidence) });
    const sighting = { ...fault, at: now, count: 1 };
    say(
      countLines(state, disks.some(names.isFailedPath) ? asPathError(sighting) : sighting, { drive, candidates }, now),
    );
    if (drive && !drive.kernel) {
      state.drives.delete(drive.info.id);
      held.delete(drive);
    } else if (drive && fault.resetting) resetting.set(drive, resetting.get(drive) ?? now);
    else if (drive && fault.concern && !mayBeShared && (fault.concern === 'lost' || !resetting.has(drive)))
      judge(drive);
  }

  const note = (text: string): void => void (notices.size < MOST_NOTICES && notices.add(text));
  const clock = kernelClock(today, observe, note, nameLine);
  const reader = entryReader(today, (entry) => {
    const { message, marked, number, text } = entry;
    const problem = entry.problem ?? damageOf(entry, lastMessage);
    lastMessage = message;
    if (problem) return addUnread(unread, number, text.trim(), problem);
    if (message === undefined || !(marked || isBare(message))) return;
    counts.kernel++;
    firstHost ??= entry.host;
    if (entry.host && entry.host !== firstHost)
      note('it has lines of several hosts, whose drives of the same name count as one. Replay each host alone');
    clock.add(entry);
  });

  return {
    line(text, position) {
      counts.lines = position?.number ?? counts.lines + 1;
      reader.line(text, counts.lines);
    },
    end() {
      reader.end();
      clock.end();
      if (counts.kernel + unread.count === 0)
        throw new Error('it has no lines from the kernel. Save those with "journalctl -k" or "dmesg"');
      say(reportStorms(state, now, true));
      for (const drive of held.keys()) judge(drive);
      for (const drive of state.drives.values()) {
        say(reassess(state, drive, now));
        const { level } = drive.health;
        if (unread.count > 0 && (level === 'ok' || level === 'watch'))
          drive.health = { ...drive.health, level: 'unknown' };
        say([readingEvent(drive, now)]);
      }
      if (counts.errors > 0) for (const text of notices) notice?.(text);
      if (unread.count > 0) throw new Error(`errors may be missing, as ${unreadText(unread, nameLine)}`);
      if (counts.errors === 0)
        notice?.(
          `no storage errors in ${counted(counts.lines, 'line')}, with ${counted(counts.kernel, 'message')} from the kernel`,
        );
    },
  };
}

function isBare(message: string): boolean {
  return STORAGE.test(message) || parseTie(message) !== undefined || classify(message) !== undefined;
}
