import { driveEvent, type Event, type Severity } from '../event.js';
import type { Drive, HostState } from '../state.js';
import { followTickets } from '../tickets/follow.js';
import { damageFindings } from './damage.js';
import { type Health, urgency } from './finding.js';
import { kernelFindings } from './kernel.js';
import { lifeFindings } from './life.js';
import { selfTestFindings } from './self-test.js';
import { slowFindings } from './slowness.js';
import { verdictFindings } from './verdict.js';

const RULES = [verdictFindings, damageFindings, slowFindings, kernelFindings, lifeFindings, selfTestFindings];
const SEVERITIES: Partial<Record<Health['level'], Severity>> = { warning: 'warn', critical: 'error' };

/** Judges a drive anew, and gives `health.changed` if its level moved. */
export function reassess(state: HostState, drive: Drive, now: number): Event[] {
  return [...judge(drive, now), ...followTickets(state, drive, now)];
}

function judge(drive: Drive, now: number): Event[] {
  const from = drive.health.level;
  drive.health = assess(drive, now);
  const { level: to, findings } = drive.health;
  // That a new drive is fine is no news.
  if (from === to || (to === 'ok' && drive.firstSeen === now)) return [];
  const text = `health went from ${from} to ${to}${findings[0] ? `: ${findings[0].message}` : ''}`;
  return [driveEvent(drive, SEVERITIES[to] ?? 'info', 'health.changed', text, { from, to, findings })];
}

function assess(drive: Drive, now: number): Health {
  const findings = RULES.flatMap((rule) => rule(drive, now)).sort((a, b) => urgency(b.level) - urgency(a.level));
  const worst = findings[0]?.level ?? 'ok';
  // Known trouble outlasts a failed read, but `ok` needs data.
  const hasData = drive.state === 'readable' || (drive.state === 'standby' && drive.readAt !== undefined);
  return { level: worst === 'ok' && !hasData ? 'unknown' : worst, findings };
}
