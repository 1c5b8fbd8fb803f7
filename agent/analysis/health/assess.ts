import { driveEvent, type Event, type Severity } from '../event.js';
import type { Drive, HostState } from '../state.js';
import { followTickets } from '../tickets/follow.js';
import { damageFindings } from './damage.js';
import { type Finding, type Health, urgency } from './finding.js';
import { heatFindings } from './heat.js';
import { kernelFindings } from './kernel.js';
import { lifeFindings } from './life.js';
import { linkFindings } from './link.js';
import { muted } from './mute.js';
import { noteFindings } from './notes.js';
import { peerFindings } from './peers.js';
import { riskFindings } from './risk.js';
import { selfTestFindings } from './self-test.js';
import { slowFindings } from './slowness.js';
import { verdictFindings } from './verdict.js';
import { spareFindings, wearFindings } from './wear.js';

type Rule = (drive: Drive, now: number, state: HostState) => Finding[];

/** Within a level, findings keep this order. */
const RULES: Rule[] = [
  lifeFindings,
  verdictFindings,
  damageFindings,
  spareFindings,
  selfTestFindings,
  kernelFindings,
  linkFindings,
  slowFindings,
  heatFindings,
  wearFindings,
  riskFindings,
  peerFindings,
  noteFindings,
];
/** Of the symptoms that raise the failure rate in the field, these raise it least: less than link errors do. */
const LAST_CODES = ['program_fails_growing', 'erase_fails_growing'];
const SEVERITIES: Partial<Record<Health['level'], Severity>> = { warning: 'warn', critical: 'error' };

/** Judges a drive anew, and gives `health.changed` if its level moved. */
export function reassess(state: HostState, drive: Drive, now: number): Event[] {
  const from = drive.health.level;
  drive.health = assess(state, drive, now);
  const { level: to, findings } = drive.health;
  const tickets = followTickets(state, drive, now);
  // That a new drive is fine is no news.
  if (from === to || (to === 'ok' && drive.firstSeen === now)) return tickets;
  const text = `health went from ${from} to ${to}${findings[0]?.level === to ? `: ${findings[0].message}` : ''}`;
  return [driveEvent(drive, SEVERITIES[to] ?? 'info', 'health.changed', text, { from, to, findings }), ...tickets];
}

const rank = ({ level, code }: Finding): number => urgency(level) - (LAST_CODES.includes(code) ? 0.1 : 0);

function assess(state: HostState, drive: Drive, now: number): Health {
  const findings: Finding[] = [];
  for (const rule of RULES) {
    for (const finding of rule(drive, now, state)) findings.push(muted(finding, drive.info, state.policy.mutes));
  }
  if (findings.length > 1) findings.sort((a, b) => rank(b) - rank(a));
  const worst = findings[0]?.level ?? 'ok';
  // Known trouble outlasts a failed read, but `ok` needs data.
  const hasData = drive.state === 'readable' || (drive.state === 'standby' && drive.readAt !== undefined);
  return { level: worst === 'ok' && !hasData ? 'unknown' : worst, findings };
}
