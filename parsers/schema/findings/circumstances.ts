import { type FindingRow, NOTE } from './row.js';

export const CIRCUMSTANCES_FINDINGS = {
  risk_high: {
    levels: { watch: 'plan_replacement' },
    when: '`watch`, until a day after the last high score.',
    evidence:
      'With [`risk.model`](fleet-report.md#risk-models), the drive scored higher than all but 0.5% of healthy drive-days did in training. The message names the features that raised the score most, with their values. A model of new errors says so, and its action is `none`.',
    advice:
      'Check that its data has another copy, and have a spare at hand. To page on it, alert on `drivewatch_risk_score`.',
  },
  idle_among_busy: {
    levels: { watch: 'check_workload' },
    evidence:
      "A drive that was in use has been idle for 2 days, while at least half of its like drives (three or more of one model and size on a host) work. In Google's fleet, 36% of swapped drives sat idle first.",
    advice:
      'Check whether its array or storage service has dropped it. Mute the finding for a drive that was taken out on purpose.',
  },
  write_imbalance: {
    levels: { ok: 'check_workload' },
    evidence:
      'The drive writes at least 1.5 times the mean of its like drives, and their coefficient of variation is 50% or more. Overused drives have more media errors.',
    advice: 'Spread the writes, if the placement allows.',
  },
  write_amplification_high: {
    levels: { ok: 'check_workload' },
    evidence: 'Lifetime write amplification is over 10, after at least 1 TB of host writes.',
    advice: 'Look for small random writes, a nearly full drive or a lack of TRIM.',
  },
  write_amplification_low: {
    levels: NOTE,
    evidence:
      'Lifetime write amplification is under 1, after at least 1 TB of host writes. Drives that compress show this, and in two fleets they were replaced more often.',
    advice: 'Nothing.',
  },
  factory_bad_blocks: {
    levels: NOTE,
    evidence:
      'The drive left the factory with at least 50 bad blocks, and at least twice the median of its like drives. Such drives tend to gain more.',
    advice: 'Nothing.',
  },
  young: {
    levels: NOTE,
    evidence:
      "A SATA drive has run for under 90 days, so its errors count five times toward fast growth. In Google's fleet, a quarter of failures came in that time.",
    advice: 'Nothing.',
  },
  sibling_failed: {
    levels: NOTE,
    evidence: 'Another drive of this host failed in the window. Failures on a host cluster.',
    advice: 'Finish that repair soon, and check what the drives share: power, cooling and backplane.',
  },
} as const satisfies Record<string, FindingRow>;
