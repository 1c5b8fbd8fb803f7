import type { Symptom } from '../../../parsers/values.js';
import { growthWithin, stepsWithin, total } from '../growth.js';
import type { Drive } from '../state.js';
import { SYMPTOM_NOUNS } from '../symptoms.js';
import { DAY } from '../time.js';
import { counted } from '../wording.js';
import type { Action, Finding } from './finding.js';

/** In the order of how much each raises the failure rate in the field. */
const DAMAGE: [symptom: Symptom, code: string, action: Action][] = [
  ['uncorrectable_errors', 'uncorrectable_errors_growing', 'plan_replacement'],
  ['offline_uncorrectable', 'offline_uncorrectable_growing', 'plan_replacement'],
  ['pending_sectors', 'pending_sectors_growing', 'plan_replacement'],
  ['end_to_end_errors', 'end_to_end_errors_growing', 'plan_replacement'],
  ['reallocated_sectors', 'reallocations_growing', 'plan_replacement'],
  ['program_fails', 'program_fails_growing', 'plan_replacement'],
  ['erase_fails', 'erase_fails_growing', 'plan_replacement'],
  ['crc_errors', 'link_errors_growing', 'check_cable'],
];

/** Symptoms that grew in the last 30 days, and those that did not. */
export function damageFindings(drive: Drive, now: number): Finding[] {
  const findings: Finding[] = [];
  const old: string[] = [];
  for (const [symptom, code, action] of DAMAGE) {
    const counter = drive.counters[symptom];
    const grown = total(stepsWithin(counter, 30 * DAY, now));
    if (grown > 0) {
      const today = growthWithin(counter, DAY, now);
      const recent = today ? `, ${today} of them in the last day` : '';
      const message = `${counted(grown, `new ${SYMPTOM_NOUNS[symptom]}`)} in 30 days${recent}`;
      findings.push({ code, level: 'warning', action, message });
    } else if (counter?.value && action !== 'check_cable' && !counter.source?.includes('may include factory'))
      old.push(counted(counter.value, SYMPTOM_NOUNS[symptom]));
  }
  if (old.length === 0) return findings;
  return [
    ...findings,
    { code: 'old_damage', level: 'watch', action: 'none', message: `${old.join(', ')}, not seen to grow` },
  ];
}
