import { BAD_LINK, type FindingRow, HOT, WORN } from './row.js';

export const SAS_FINDINGS = {
  sas_heat_warning: {
    levels: { warning: 'check_cooling' },
    ticket: HOT,
    evidence: "A SAS drive's status says that it is over a temperature limit.",
    advice: 'Check the fans and the airflow. The drive predicts no failure.',
  },
  sas_status: {
    levels: { ok: 'none', watch: 'none', warning: 'plan_replacement' },
    ticket: WORN,
    when: '`warning` for a failed background self-test or a cache that is losing its power-loss protection, `watch` for any other warning. A note for a test of the alarm, and for the cause of `smart_failed`.',
    evidence:
      'A SAS drive\'s status is not "OK". The message quotes the cause and its sense code. smartctl calls any such status a failed check, but only code 5D predicts a failure.',
    advice: "Act on the cause. For a code that smartctl has no words for, see the maker's manual.",
  },
  scan_errors: {
    levels: { watch: 'none', warning: 'plan_replacement' },
    ticket: WORN,
    when: "`warning` if the newest was found within the window, by the drive's own clock; else `watch`.",
    evidence:
      "A SAS drive's background scans found blocks that it cannot read, and they were not rewritten or reassigned since.",
    advice: 'Scrub the array or file system, which rewrites those that hold data, and plan a replacement.',
  },
  sas_phy_errors: {
    levels: { watch: 'check_cable', warning: 'check_cable' },
    ticket: BAD_LINK,
    when: '`watch` if they rose at two reads in the window; `warning` at three, and by 100 in all.',
    evidence:
      'A SAS drive keeps receiving damaged words. What a boot, a link reset or one hot plug leaves does not count.',
    advice: 'Reseat or replace the cable, or try another slot, before the drive.',
  },
} as const satisfies Record<string, FindingRow>;
