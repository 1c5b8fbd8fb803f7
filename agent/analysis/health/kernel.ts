import type { Drive } from '../state.js';
import type { Finding } from './finding.js';

export function kernelFindings(_drive: Drive, _now: number): Finding[] {
  return [];
}
