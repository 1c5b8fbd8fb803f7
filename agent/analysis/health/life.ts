import type { Drive, HostState } from '../state.js';
import { DAY, timestamp } from '../time.js';
import { counted, spanText } from '../wording.js';
import type { Action, Finding } from './finding.js';

const FAILED_READS = 3;
const MOVED_NOTE_SECONDS = 7 * DAY;

/** A drive that is gone, has stopped answering, keeps dropping out or was moved. */
export function lifeFindings(drive: Drive, now: number, { policy }: HostState): Finding[] {
  const findings = drive.state === 'missing' ? [missing(drive)] : unreadable(drive, now);
  const { returns, moved } = drive.life ?? {};
  const drops = returns?.filter((at) => now - at < policy.growthWindow).length ?? 0;
  if (drops >= 2) {
    const action: Action = drive.info.protocol === 'nvme' ? 'check_slot' : 'check_cable';
    const message = `it vanished and came back ${drops} times in ${spanText(policy.growthWindow)}`;
    findings.push({ code: 'drops_out', level: drops > 2 ? 'watch' : 'ok', action, message });
  }
  if (moved && now - moved.at < MOVED_NOTE_SECONDS) {
    const message = `it was in ${moved.from} until ${spanText(Math.max(0, now - moved.at))} ago; make sure that the move was meant`;
    findings.push({ code: 'moved', level: 'ok', action: 'check_slot', message });
  }
  return findings;
}

/** A missing drive is not judged again, so the time must not be one that ages. */
function missing({ info, triedAt }: Drive): Finding {
  const message = `the drive is gone${info.slot ? ` from ${info.slot}` : ''}; it was last seen at ${timestamp(triedAt).slice(0, 16).replace('T', ' ')} UTC`;
  return { code: 'missing', level: 'critical', action: 'check_slot', message };
}

function unreadable({ life, readAt, latency, health }: Drive, now: number): Finding[] {
  if (readAt === undefined || !life?.failed || life.failed.count < FAILED_READS) return [];
  const { count, since, reason } = life.failed;
  // A drive that still does its work has lost only its voice. It stays critical once it was, so that load cannot flap it.
  const works = latency.present?.read.seconds !== undefined || latency.present?.write.seconds !== undefined;
  const wasDead = health.findings.some(({ code, level }) => code === 'unreadable' && level === 'critical');
  const message = `it has failed ${counted(count, 'read')} in a row, over ${spanText(Math.max(0, now - since))}: ${reason}`;
  return [{ code: 'unreadable', level: works && !wasDead ? 'warning' : 'critical', action: 'check_slot', message }];
}
