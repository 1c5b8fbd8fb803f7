import {
  amount,
  directions,
  drive,
  each,
  type Fields,
  flag,
  health,
  level,
  mapOf,
  number,
  object,
  present,
  slowDay,
  state,
  text,
  time,
  values,
} from './shapes.js';

const ratio = { ...amount, maximum: 1 };
const traffic = object({ requests: amount, bytes: amount }, each(['latency_seconds', 'expected_seconds'], amount));

export const DAILY_EVENTS: Fields = {
  daily: object(
    {
      drive,
      date: { ...text, pattern: '^\\d{4}-\\d\\d-\\d\\d$' },
      since: time,
      until: time,
      missed_days: amount,
      failed: flag,
      state,
      values,
      growth: mapOf(amount),
      deltas: mapOf(object({}, each(['1d', '7d', '30d'], amount))),
      health,
      worst_level: level,
    },
    {
      late: flag,
      failure: object({ type: text, since: time }),
      age_days: amount,
      use: mapOf(amount),
      read_ratio: ratio,
      io: object({ seconds: amount, ...directions(traffic) }, { queue_depth: amount }),
      slow: slowDay,
      latency: object(present),
      temperature: object(each(['min_celsius', 'mean_celsius', 'max_celsius'], number)),
      space: object({ used_bytes: amount, size_bytes: amount, used_ratio: ratio }),
      ...each(['kernel_errors', 'kernel_errors_total'], mapOf(amount)),
      host_load: object(
        {},
        {
          ...each(['cpu_ratio', 'iowait_ratio', 'memory_ratio'], ratio),
          ...each(['network_received_bytes_per_second', 'network_sent_bytes_per_second'], amount),
        },
      ),
    },
  ),
};
