import type { Drive } from '../state.js';
import type { Action, Finding } from './finding.js';

/** The bits of NVMe's critical warning, from bit 0. */
const WARNING_BITS: [meaning: string, action: Action][] = [
  ['its spare is under the threshold', 'replace_drive'],
  ['its temperature is outside its limits', 'check_cooling'],
  ['its reliability is degraded', 'replace_drive'],
  ['it has turned read-only', 'replace_drive'],
  ['its power-loss protection has failed', 'replace_drive'],
  ['its persistent memory region has turned read-only', 'replace_drive'],
];

/** What the drive says of itself. */
export function verdictFindings({ state, values, details }: Drive): Finding[] {
  if (state === 'missing')
    return [{ code: 'missing', level: 'critical', action: 'check_slot', message: 'the drive is gone from the host' }];
  const warning = values.critical_warning;
  if (warning) {
    const raised = WARNING_BITS.filter((_, bit) => warning & (1 << bit));
    const onlyHeat = raised.length > 0 && raised.every(([, action]) => action === 'check_cooling');
    const meanings = raised.map(([meaning]) => meaning).join(', ') || 'a vendor-defined bit is set';
    const message = `the drive raises critical warning 0x${warning.toString(16).padStart(2, '0')}: ${meanings}`;
    return [
      { code: 'critical_warning', level: 'critical', action: onlyHeat ? 'check_cooling' : 'replace_drive', message },
    ];
  }
  if (values.smart_passed !== false) return [];
  const failing = details.failing_attributes?.map(({ id, name }) => `${id} ${name}`).join(', ');
  const message = `the drive fails its own SMART check${failing ? `; under the threshold: ${failing}` : ''}`;
  return [{ code: 'smart_failed', level: 'critical', action: 'replace_drive', message }];
}
