import type { Finding } from '../health/finding.js';
import type { FailureType } from './ticket.js';

export interface Cause {
  type: FailureType;
  /** A heavier finding explains a lighter one: a bad cable gives I/O errors, and those break a file system. */
  weight: number;
}

/** The drive itself is at fault, or gone. */
export const DECISIVE = 4;

const CAUSES = new Map<string, Cause>([
  ['slow', { type: 'slow', weight: 0 }],
  ['slow_host', { type: 'slow', weight: 0 }],
  ['slow_chronic', { type: 'slow', weight: 0 }],
  ['stalled', { type: 'slow', weight: 0 }],
  ['mount_failed', { type: 'boot', weight: 1 }],
  ['filesystem_errors', { type: 'io', weight: 1 }],
  ['io_errors', { type: 'io', weight: 2 }],
  ['kernel_timeouts', { type: 'io', weight: 2 }],
  ['unreadable', { type: 'lost', weight: 2 }],
  ['link_errors_growing', { type: 'link', weight: 3 }],
  ['link_resets', { type: 'link', weight: 3 }],
  ['pcie_errors', { type: 'link', weight: 3 }],
  ['media_errors', { type: 'io', weight: DECISIVE }],
  ['controller_lost', { type: 'lost', weight: DECISIVE }],
  ['missing', { type: 'lost', weight: DECISIVE }],
]);
const THRESHOLD: Cause = { type: 'threshold', weight: DECISIVE };

export const causeOf = ({ code }: Finding): Cause => CAUSES.get(code) ?? THRESHOLD;
export const isSlowness = (finding: Finding): boolean => causeOf(finding).type === 'slow';
export const isHeat = ({ action }: Finding): boolean => action === 'check_cooling';
export const isPressing = ({ level }: Finding): boolean => level === 'warning' || level === 'critical';

/** The finding that best explains the others. They come worst first, which settles a tie. */
export function leading(findings: Finding[]): Finding {
  return findings.reduce((lead, finding) => (causeOf(finding).weight > causeOf(lead).weight ? finding : lead));
}
