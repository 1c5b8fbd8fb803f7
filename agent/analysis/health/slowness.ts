import { slowScore } from '../latency/days.js';
import { type Episode, episodeText } from '../latency/state.js';
import type { Drive } from '../state.js';
import { counted, spanText } from '../wording.js';
import type { Finding } from './finding.js';
import { had } from './memory.js';

/** Three bad days in a row, or about four in a week. Once chronic, a drive stays so until its score has halved. */
const CHRONIC_SCORE = 2.5;

/** That a drive is slow now, and how often it has been. */
export function slowFindings(drive: Drive, now: number): Finding[] {
  if (!drive.latency.episode && !drive.latency.days) return [];
  const { episode, days = [] } = drive.latency;
  const findings = episode ? [present(episode)] : [];
  const score = slowScore(days, now);
  const chronic = score >= (had(drive, 'slow_chronic') ? CHRONIC_SCORE / 2 : CHRONIC_SCORE);
  if (!chronic && (episode || score < 0.1)) return findings;
  const seconds = days.reduce((sum, day) => sum + day.seconds, 0);
  const message = `slow for ${spanText(seconds)} in all, on ${counted(days.length, 'recent day')}; score ${score}`;
  return [
    ...findings,
    chronic
      ? { code: 'slow_chronic', level: 'warning', action: 'plan_replacement', message }
      : { code: 'slow_recently', level: 'ok', action: 'none', message },
  ];
}

function present(episode: Episode): Finding {
  const message = episodeText(episode);
  const level = episode.basis === 'stall' ? 'critical' : 'warning';
  if (episode.scope === 'host') return { code: 'slow_host', level, action: 'check_workload', message };
  if (episode.basis === 'stall') return { code: 'stalled', level, action: 'check_slot', message };
  // Without peers, a change in the workload that diskstats do not show is as likely a cause as the drive.
  return { code: 'slow', level, action: episode.basis === 'peers' ? 'plan_replacement' : 'check_workload', message };
}
