import type { Mark } from './health/policy.js';
import type { Drive, HostState } from './state.js';

type MomentKey<Holder> = {
  [Key in keyof Holder]-?: Holder[Key] extends number | undefined ? Key : never;
}[keyof Holder];

/**
 * Moves every remembered moment along with a clock that was set by `step` seconds, so that each keeps its age.
 * What belongs to a calendar day stays: calendar.ts has its own rules.
 */
export function shiftMoments(state: HostState, step: number): void {
  const { kernel, life } = state.memory;
  // One object can be reached by two ways, as a sighting can.
  const moved = new Set<object>();
  const isNew = (holder: object): boolean => moved.size < moved.add(holder).size;
  function move<Holder extends object>(holders: Holder | Holder[] | undefined, ...keys: MomentKey<Holder>[]): void {
    for (const holder of [holders ?? []].flat() as Record<MomentKey<Holder>, number | undefined>[]) {
      if (!isNew(holder)) continue;
      for (const key of keys) if (typeof holder[key] === 'number') holder[key] = Number(holder[key]) + step;
    }
  }
  function moveMarks(...marks: (Mark | undefined)[]): void {
    for (const mark of marks) if (mark && isNew(mark)) mark[0] += step;
  }

  function moveDrive(drive: Drive): void {
    const { latency, life, history, selfTest, healthMemory: { fast = {}, hot, wear = [], use } = {} } = drive;
    move(drive, 'firstSeen', 'triedAt', 'readAt');
    move(drive.today, 'openedAt');
    for (const counter of Object.values(drive.counters)) {
      move(counter, 'at');
      move(counter.steps, 'after', 'by');
      move(counter.cleared, 'at');
    }
    move(latency.episode, 'since', 'until');
    move(latency.ended, 'at');
    move(hot, 'alarmAt');
    move(use, 'at');
    moveMarks(...Object.values(fast), hot?.warning, hot?.critical, ...wear, ...(use?.written ?? []), use?.moved);
    for (const evidence of Object.values(drive.kernel?.evidence ?? {})) {
      move(evidence, 'since');
      move(evidence.days, 'at');
    }
    move(life, 'missingSince', 'busyAsleepSince', 'erredAt');
    move(life?.moved, 'at');
    move(life?.failed, 'since');
    if (life?.returns && isNew(life.returns)) life.returns = life.returns.map((at) => at + step);
    move(drive.tickets, 'opened', 'closed', 'told');
    for (const { well } of drive.tickets ?? []) move(well, 'since', 'read');
    move(history?.events, 'at');
    move(history?.failure, 'at');
    move(history?.space, 'at');
    move(drive.risk?.today, 'openedAt');
    move(drive.risk?.high, 'at');
    move(selfTest, 'logAt', 'runningSince', 'postponedAt');
    move(selfTest?.failure, 'at');
    move(selfTest?.own, 'at');
    move(selfTest?.turns, 'short', 'long');
  }

  for (const drive of [...state.drives.values(), ...(life?.retired ?? [])]) moveDrive(drive);
  move(life?.lastFailure, 'at');
  move(kernel, 'bootSeenAt');
  move(kernel?.storms, 'since', 'toldAt');
  move(kernel?.waiting, 'until');
  for (const { last } of kernel?.storms ?? []) move(last, 'at');
  for (const { sighting } of kernel?.waiting ?? []) move(sighting, 'at');
}

/** The time of the last read that the state knows of. */
export function lastMoment(state: HostState): number {
  return Math.max(...[...state.drives.values()].map(({ triedAt }) => triedAt));
}
