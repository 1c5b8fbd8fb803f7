import { type FindingRow, NOTE, type TicketRow } from './row.js';

const SLOW: TicketRow = { type: 'slow', weight: 0, steps: ['acceptLatency', 'tune', 'firmware', 'reseat', 'replace'] };

export const LATENCY_FINDINGS = {
  slow: {
    levels: { watch: 'check_workload', warning: 'plan_replacement' },
    ticket: SLOW,
    when: "`warning` if like drives under like load confirm it, after a stall, or if heat is the cause. `watch` if another access pattern would look the same, or the host's own work explains it.",
    evidence: 'The drive is [slow](#slow-drives) now, beside like drives or its own past at no lighter load.',
    advice:
      'At `warning`, take it out of the latency path and plan a replacement, or check the cooling if the message names heat. At `watch`, look for a change in the workload, or let the scrub, rebuild, self-test or trim finish.',
  },
  stalled: {
    levels: { critical: 'check_slot' },
    ticket: { type: 'slow', weight: 0, steps: ['readResets', 'secure', 'reseat', 'powerCycle', 'replace'] },
    evidence:
      'The drive has requests in flight and has completed none for three minutes. A kernel that leaks its in-flight count makes an idle drive look the same.',
    advice: 'Fail it out of its array, then reset or reseat it.',
  },
  slow_host: {
    levels: { watch: 'check_workload', warning: 'check_workload', critical: 'check_workload' },
    ticket: { type: 'slow', weight: 0, steps: ['findHostJob', 'controllerCache', 'acceptHostLatency'] },
    when: '`watch`; `warning` if heat is the cause, or after a stall; `critical` for a stall.',
    evidence: "The host's drives are slow together.",
    advice: 'Look at what they share: the workload, the controller, the backplane and the cooling.',
  },
  slow_chronic: {
    levels: { warning: 'plan_replacement' },
    ticket: SLOW,
    evidence:
      "The drive's slow score reached 2.5: three bad days in a row, or about four in a week. Slowness with a known cause does not count, nor does unsure slowness that keeps to a schedule. The finding ends when the score falls under half of that.",
    advice: 'Plan a replacement. Slowness recurs, and SMART does not show it.',
  },
  slow_recently: {
    levels: NOTE,
    evidence: 'The drive was slow on recent days, but is not now.',
    advice: 'Nothing.',
  },
} as const satisfies Record<string, FindingRow>;
