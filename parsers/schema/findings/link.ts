import { BAD_LINK, type FindingRow, NOTE } from './row.js';

export const LINK_FINDINGS = {
  link_errors_growing: {
    levels: { warning: 'check_cable' },
    ticket: BAD_LINK,
    evidence:
      "3 or more new CRC errors and downshifts came in the window. In Alibaba's fleet a new cable fixed 41 of 53 missing drives with such errors.",
    advice:
      'Reseat or replace the cable, then try another bay. If media errors grow too, the action is `plan_replacement`: the drive is the likelier cause.',
  },
  link_errors_stray: {
    levels: NOTE,
    evidence: 'Fewer than 3 new CRC errors and downshifts came in the window, as a hot plug or a power cut leaves.',
    advice: 'Nothing.',
  },
  link_errors_old: {
    levels: NOTE,
    evidence:
      'The drive has 100 or more CRC errors, and none was seen to come in the window. The count outlives the cable that caused it.',
    advice: 'Nothing. Suspect the cable if more come.',
  },
  link_degraded: {
    levels: { watch: 'check_cable' },
    evidence:
      'The link runs slower or on fewer lanes than both ends can, or the kernel has limited its speed. A port or slot that overstates its ability looks the same. Behind SAS adapters, RAID controllers and USB, the limit of a SATA port is unknown.',
    advice:
      'Reseat the drive and its cable or riser. Check for a speed limit in the firmware settings and the boot options.',
  },
  command_timeouts: {
    levels: { ok: 'none', watch: 'none' },
    when: '`watch`; `ok` on an SSD whose count did not grow in the window.',
    evidence:
      'The drive counts commands that timed out (attribute 188). Resets and power cuts raise the count too, so it never warns.',
    advice: 'Nothing by itself. If it grows, check the power and the cable.',
  },
} as const satisfies Record<string, FindingRow>;
