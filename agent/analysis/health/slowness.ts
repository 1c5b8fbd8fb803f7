import { episodeText } from '../latency/state.js';
import type { Drive } from '../state.js';
import type { Finding } from './finding.js';

export function slowFindings({ latency: { episode } }: Drive): Finding[] {
  return episode ? [{ code: 'slow', level: 'warning', action: 'plan_replacement', message: episodeText(episode) }] : [];
}
