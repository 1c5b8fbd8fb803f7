import { type FindingRow, NOTE, WORN } from './row.js';

const DATED = { levels: { watch: 'none', warning: 'plan_replacement' }, ticket: WORN } as const;

export const ATA_FINDINGS = {
  read_errors_logged: {
    ...DATED,
    when: '`warning` if the newest is from the last 7 days, else `watch`.',
    evidence:
      "A SATA drive's error log has reads that it could not correct. Aborted commands and CRC errors do not count. Age is counted in power-on hours, and an entry with no usable date stays at `watch`.",
    advice: 'Scrub, to repair the data from its copies. At `warning`, run a long self-test and plan a replacement.',
  },
  pending_defects_logged: {
    ...DATED,
    when: '`warning` if the newest is from the last 7 days, but for one sector on a hard disk; else `watch`.',
    evidence:
      "A SATA drive's pending defects log lists sectors that it cannot read. smartctl shows only the start of a long log, so the newest may be missed.",
    advice: 'Scrub, which rewrites them. Plan a replacement if they stay or become reallocations.',
  },
  threshold_near: {
    ...DATED,
    when: '`watch`, then `warning`, by the share of the way to the threshold: 10% and 33% for helium, 50% and 75% for reserves, 25% and 50% for a fall of 5 points or more within the window. Error rates, which wander, are `watch` from 90%.',
    evidence: "A pre-failure attribute, such as the helium level, is on its way to the drive's own threshold.",
    advice: 'At `warning`, replace the drive before it gets there. Lost helium and used spares do not come back.',
  },
  threshold_crossed_before: {
    levels: { ...NOTE, watch: 'none' },
    when: '`watch` for a pre-failure attribute; `ok` for temperature and old-age attributes.',
    evidence: "An attribute was once at or under the drive's own threshold, and has recovered.",
    advice: 'At `watch`, run a long self-test. For a temperature, check the cooling if the drive has not moved since.',
  },
  smart_reset: {
    levels: { watch: 'none' },
    evidence:
      "A Seagate disk's FARM log counts more power-on hours than SMART, by over a week and 1%. A reset that cleared FARM too is not seen. The disk's other SMART counts may have been cleared too.",
    advice: 'If it was sold as new, take that up with the seller. Plan by the age in the FARM log.',
  },
} as const satisfies Record<string, FindingRow>;
