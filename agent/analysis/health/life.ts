import type { Drive } from '../state.js';
import type { Finding } from './finding.js';

export function lifeFindings(_drive: Drive, _now: number): Finding[] {
  return [];
}
