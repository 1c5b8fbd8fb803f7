import { growthByWindow } from './counters/growth.js';
import type { Event } from './event.js';
import { shortName } from './identity/info.js';
import { latencyReport } from './latency/state.js';
import type { Drive } from './state.js';
import { timestamp } from './time.js';

export type ReadingEvent = Event<'reading'>;

/** A drive as it stands. Values from an earlier read are left out, so that nobody takes them for fresh. */
export function readingEvent(drive: Drive, now: number): ReadingEvent {
  const fresh = drive.state === 'readable';
  const score = fresh ? drive.risk?.score : undefined;
  const usage = drive.state === 'missing' ? undefined : drive.usage;
  return {
    level: 'debug',
    event: 'reading',
    msg: fresh ? `read ${shortName(drive.info)}` : `${shortName(drive.info)}: ${drive.state}`,
    drive: drive.info,
    state: drive.state,
    reason: drive.reason,
    last_success: drive.readAt === undefined ? undefined : timestamp(drive.readAt),
    values: fresh ? drive.values : {},
    sources: fresh ? drive.sources : {},
    details: fresh && Object.keys(drive.details).length > 0 ? drive.details : undefined,
    deltas: growthByWindow(drive.counters, now),
    latency: latencyReport(drive.latency, now),
    health: drive.health,
    risk: score === undefined ? undefined : { score },
    used_by: usage?.unseen ? undefined : usage?.used_by,
    safe_to_pull: usage?.safe_to_pull,
    safe_to_pull_reason: usage?.why,
  };
}
