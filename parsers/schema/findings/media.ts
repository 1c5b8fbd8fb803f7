import { type FindingRow, WORN, WORSENING } from './row.js';

const GROWING = { levels: WORSENING, ticket: WORN, when: '`warning`; `critical` if [fast](#growth).' };
const WEIGHED = { ...GROWING, levels: { watch: 'none', ...WORSENING } } as const;

/** The growing symptoms stand in the order of how much each raises the failure rate in the field. */
export const MEDIA_FINDINGS = {
  uncorrectable_errors_growing: {
    ...GROWING,
    growth: { symptom: 'uncorrectable_errors', fast: 'fastErrors', loss: true },
    evidence:
      "Reads that the drive could not correct rose in the window (SATA attribute 187, NVMe media errors). This is the strongest sign: in Microsoft's fleet, SSDs with data errors failed up to 20 times as often.",
    advice:
      'Scrub the array or file system to repair the data from its copies, and plan a replacement. At `critical`, replace the drive now.',
  },
  offline_uncorrectable_growing: {
    ...GROWING,
    growth: { symptom: 'offline_uncorrectable', fast: 'fastSectors', loss: true },
    evidence: "The drive's background scan found more sectors that it cannot read (attribute 198).",
    advice: 'Scrub, and plan a replacement. At `critical`, replace the drive now.',
  },
  pending_sectors_growing: {
    ...WEIGHED,
    when: '`watch` for one sector on a hard disk with no other damage, else `warning`; `critical` if [fast](#growth).',
    growth: { symptom: 'pending_sectors', fast: 'fastSectors', loss: true },
    evidence:
      'More sectors are unreadable and wait to be rewritten or reallocated (attribute 197). Those that clear again do not count.',
    advice:
      'Scrub, which rewrites them. Plan a replacement if they stay or become reallocations. At `critical`, replace the drive now.',
  },
  end_to_end_errors_growing: {
    ...GROWING,
    growth: { symptom: 'end_to_end_errors', fast: 'fastErrors', loss: true },
    evidence: 'More data was corrupted inside the drive, between its interface and its media (attribute 184).',
    advice: 'Verify the data against its checksums, and plan a replacement. At `critical`, replace the drive now.',
  },
  reallocations_growing: {
    ...WEIGHED,
    when: '`watch` for under 32 on a hard disk without heavy damage, else `warning`; `critical` if [fast](#growth).',
    growth: { symptom: 'reallocated_sectors', fast: 'fastSectors' },
    evidence:
      "The drive retired more sectors or blocks. Working hard disks often retire a few. On an SSD the first one counts: in Google's fleet, half of the SSDs with 2 to 4 bad blocks went on to have hundreds.",
    advice:
      'Nothing at `watch`. At `warning`, make sure that the data has another copy, and plan a replacement. At `critical`, replace the drive now.',
  },
  program_fails_growing: {
    ...GROWING,
    growth: { symptom: 'program_fails', fast: 'fastSectors' },
    ranksLast: true,
    evidence:
      'More writes to the flash failed. The drive writes the data elsewhere, so this ranks under the other symptoms.',
    advice: 'Plan a replacement. At `critical`, replace the drive now.',
  },
  erase_fails_growing: {
    ...GROWING,
    growth: { symptom: 'erase_fails', fast: 'fastSectors' },
    ranksLast: true,
    evidence: 'More flash blocks failed to erase. This ranks with program failures.',
    advice: 'Plan a replacement. At `critical`, replace the drive now.',
  },
  heavy_damage: {
    levels: { warning: 'plan_replacement' },
    ticket: WORN,
    when: '`warning`, from the first reading and for as long as the count stands.',
    evidence:
      'The drive has 1,000 reallocated sectors, 30 pending or offline uncorrectable sectors, or 100 uncorrectable errors. Reallocations do not count on an SSD with 90% of its spare left, or where they may include factory bad blocks.',
    advice:
      'Make sure that the data has another copy, and plan a replacement. To keep the drive, close its ticket: no other opens until the damage grows.',
  },
  early_errors: {
    levels: { warning: 'plan_replacement' },
    ticket: WORN,
    evidence:
      'A SATA drive that has run for less than the window has uncorrectable, pending or end-to-end errors. Its age shows that they are new.',
    advice: 'Plan a replacement, under warranty if it has one.',
  },
  old_damage: {
    levels: { watch: 'none' },
    evidence:
      'A media symptom is above zero, is not heavy, and was not seen to grow in the window. The message says for how long it was watched.',
    advice: 'Nothing for a few. From 50 sectors or 100 errors, plan a replacement.',
  },
  sectors_cleared: {
    levels: { watch: 'none' },
    evidence: 'Pending or offline uncorrectable sectors came and cleared again within the window.',
    advice: 'Nothing. Sectors that come back and stay become a warning.',
  },
} as const satisfies Record<string, FindingRow>;
