import { type FindingRow, WORN, WORSENING } from './row.js';

const UNLESS_WORN =
  '`critical`; `warning` where it is raised for [wear](#wear) on a drive with under 10 errors of a kind and none new, under 100 retired blocks, and a steady spare of 90% or more.';

export const VERDICT_FINDINGS = {
  smart_failed: {
    levels: WORSENING,
    ticket: WORN,
    when: UNLESS_WORN,
    evidence: 'The drive fails its own SMART check. The message names the attributes under their threshold.',
    advice: 'Copy off what has no other copy, and replace the drive.',
  },
  critical_warning: {
    levels: WORSENING,
    ticket: WORN,
    when: UNLESS_WORN,
    evidence:
      'An NVMe drive raises its critical warning. The message spells out the bits: spare, temperature, reliability, read-only, power-loss protection or persistent memory.',
    advice: 'Replace the drive. If temperature is the only bit, repair the cooling instead.',
  },
  worn_out: {
    levels: { watch: 'plan_replacement' },
    evidence:
      "An SSD raises NVMe's reliability bit or fails its SMART check only because it is [past its rated wear](#wear): it has no errors and a full spare. Muting this hides no other alarm.",
    advice: 'Plan a replacement. Do not keep data on it unpowered: worn flash holds its charge for less time.',
  },
  spare_falling: {
    levels: { watch: 'plan_replacement', warning: 'plan_replacement' },
    ticket: WORN,
    when: '`watch` from 3 percentage points in the window, `warning` from 10.',
    evidence: "An NVMe drive's spare fell. It takes two readings at each end to show that.",
    advice: 'Plan a replacement before the spare reaches its threshold.',
  },
  attribute_failing: {
    levels: { watch: 'plan_replacement', warning: 'plan_replacement' },
    ticket: WORN,
    when: '`warning` for a pre-failure attribute, else `watch`.',
    evidence: "A SMART attribute is at or under the drive's own threshold, though the drive passes its check.",
    advice: 'Plan a replacement. If only a temperature attribute is named, check the cooling.',
  },
  self_test_failed: {
    levels: { ok: 'none', watch: 'plan_replacement', warning: 'plan_replacement', critical: 'replace_drive' },
    ticket: WORN,
    when: '`warning`; `critical` for an electrical, servo or handling fault; `watch` once older than the window.',
    evidence:
      "The drive's log has a failed self-test, whoever started it. A long test that passes later lowers the finding to `watch`, and to `ok` after the window.",
    advice: 'Run a long self-test, and replace the drive if that fails too. At `critical`, replace it now.',
  },
} as const satisfies Record<string, FindingRow>;
