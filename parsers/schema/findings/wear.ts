import { type FindingRow, HOT, WORN, WORSENING } from './row.js';

export const WEAR_FINDINGS = {
  spare_low: {
    levels: WORSENING,
    ticket: WORN,
    when: "`warning`; `critical` under the drive's threshold.",
    evidence:
      "The spare is within 10 points of the drive's own threshold. Where that threshold is high, the margin is half of the way from 100% to it.",
    advice: 'Plan a replacement. At `critical`, replace the drive now: it may turn read-only.',
  },
  wear_high: {
    levels: { watch: 'plan_replacement' },
    evidence: '90% or more of the rated endurance is used. The rating is no cliff, so wear alone never warns.',
    advice: 'Plan a replacement, and stagger those of drives that mirror each other.',
  },
  wear_out_soon: {
    levels: { watch: 'plan_replacement' },
    evidence: 'The [forecast](#wear) says that the rated endurance ends within 180 days. The message gives the date.',
    advice: 'Order a replacement, or move writes to other drives.',
  },
  too_hot: {
    levels: { warning: 'check_cooling', critical: 'check_cooling' },
    ticket: HOT,
    when: "`warning` at the drive's warning limit; `critical` at its critical limit, or for 6 hours after its heat alarm while it stays hot.",
    evidence:
      'The temperature reached a limit that the drive states. Where it states no warning limit, `health.temperature-limit` stands in: by default 65 °C for a hard disk, 85 °C for NVMe, else 75 °C. The finding ends after half an hour more than 3 °C under the limit, or at once 15 °C under it.',
    advice: 'Check the fans, the blanking plates and the inlet temperature. A new drive would run as hot.',
  },
} as const satisfies Record<string, FindingRow>;
