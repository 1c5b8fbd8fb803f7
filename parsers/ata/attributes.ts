import type { Candidate } from '../plausible.js';
import type { AtaAttribute } from '../smartctl/document.js';
import type { NumberKey } from '../values.js';
import { celsius, count, type Decoder, hours, lowWord } from './raw.js';

export interface AttributeRule {
  value: NumberKey;
  read: Decoder;
  /** The rule holds only under such a name: smartctl renames an id on drives that use it for something else. */
  named?: RegExp;
  /** Said in `sources`, such as "32 MiB a count". */
  unit?: string;
  bytes?: number;
  note?: string;
  /** Used only where no other attribute gives the value. */
  fallback?: true;
}

/** Rules by attribute id. Spread a vendor's table over the common one to extend it. */
export type AttributeTable = Record<number, AttributeRule | null>;

/** The values that a table finds in a drive's attributes, best first. */
export function attributeCandidates(attributes: AtaAttribute[], table: AttributeTable): Candidate[] {
  const first: Candidate[] = [];
  const fallbacks: Candidate[] = [];
  for (const attribute of attributes) {
    const rule = table[attribute.id ?? 0];
    if (!rule || rule.named?.test(attribute.name ?? '') === false) continue;
    const source = `attribute ${attribute.id}${rule.unit ? `, ${rule.unit}` : ''}`;
    (rule.fallback ? fallbacks : first).push({ key: rule.value, value: rule.read(attribute), source });
  }
  return [...first, ...fallbacks];
}

const POWER_LOSS = /^(Unsafe_Shutdown|Unexpect(ed)?_Power_Loss)/;

/** What means the same on every make. Bytes and wear do not: their units differ even under one name. */
export const COMMON_ATTRIBUTES: AttributeTable = {
  5: { value: 'reallocated_sectors', read: count, named: /Realloc|Retired|Bad_Bl/ },
  9: { value: 'power_on_hours', read: hours },
  12: { value: 'power_cycles', read: count, named: /Power_Cycle/ },
  174: { value: 'unsafe_shutdowns', read: count, named: POWER_LOSS },
  184: { value: 'end_to_end_errors', read: count, named: /^End.to.End/i },
  187: { value: 'uncorrectable_errors', read: count, named: /Unc/i },
  188: { value: 'command_timeouts', read: lowWord, named: /Time_?out/i },
  190: { value: 'temperature_celsius', read: celsius, named: /Temp/, fallback: true },
  192: { value: 'unsafe_shutdowns', read: count, named: POWER_LOSS, fallback: true },
  194: { value: 'temperature_celsius', read: celsius, named: /Temp/ },
  196: { value: 'reallocated_sectors', read: lowWord, named: /Realloc/, unit: 'reallocation events', fallback: true },
  // Not Micron's Current_Pending_ECC_Cnt, which comes and goes on healthy drives.
  197: { value: 'pending_sectors', read: count, named: /Pending_Sec/ },
  198: { value: 'offline_uncorrectable', read: count, named: /Unc/i },
  199: { value: 'crc_errors', read: count, named: /CRC/ },
};
