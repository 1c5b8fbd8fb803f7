import type { Drive } from '../state.js';
import { DAY, MINUTE } from '../time.js';
import type { Sighting } from './state.js';

/** One fault makes the kernel print dozens of lines and try a few resets, over minutes. */
export const INCIDENT_SECONDS = 5 * MINUTE;
const INCIDENT_ATTEMPTS = 3;

/** Adds lines to a drive's totals and to what its health is judged by. */
export function addEvidence(drive: Drive, { kind, concern, attempt, at, count }: Sighting, window: number): void {
  drive.kernel ??= { totals: {} };
  const { kernel } = drive;
  kernel.totals[kind] = (kernel.totals[kind] ?? 0) + count;
  if (!concern) return;

  kernel.evidence ??= {};
  kernel.evidence[concern] ??= { days: [], since: at, attempts: 0 };
  const evidence = kernel.evidence[concern];
  let incidents = 0;
  if (evidence.days.length === 0 || Math.abs(at - evidence.since) >= INCIDENT_SECONDS) {
    Object.assign(evidence, { since: at, attempts: 0 });
    incidents = 1;
  }
  if (attempt) {
    const filled = (): number => Math.max(1, Math.ceil(evidence.attempts / INCIDENT_ATTEMPTS));
    incidents -= filled();
    evidence.attempts += count;
    incidents += filled();
  }

  const day = evidence.days.find((other) => Math.floor(other.at / DAY) === Math.floor(at / DAY));
  if (day) {
    day.at = Math.max(day.at, at);
    day.lines += count;
    day.incidents += incidents;
    return;
  }
  // Days far ahead are from a clock that was wrong.
  const kept = evidence.days.filter((other) => Math.abs(at - other.at) < window);
  evidence.days = [...kept, { at, lines: count, incidents }].sort((a, b) => a.at - b.at);
}
