import type { Drive } from '../state.js';
import type { HealthMemory } from './policy.js';

export function memoryOf(drive: Drive): HealthMemory {
  drive.healthMemory ??= {};
  return drive.healthMemory;
}

/** Whether the last judgement had this finding. One that is up needs more to come down than it took to go up. */
export function had(drive: Drive, code: string): boolean {
  return drive.health.findings.some((finding) => finding.code === code);
}
