import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openFleet } from '#scripts/fleet/data/fleet';
import { analyse } from '#scripts/fleet/report/analyse';

export const DAY = 86400;
export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).flat();
const moment = (day) => new Date(Date.UTC(2026, 0, 1) + day * DAY * 1000).toISOString();

/** A record about a drive, `day` days into 2026. */
export function event(name, id, day, { host = 'h', labels = {}, model = 'M', firmware, ...fields } = {}) {
  const drive = { id, model, firmware, protocol: 'ata', media: 'ssd' };
  const envelope = { schema: 1, id: `${name}-${id}-${day}`, time: moment(day), level: 'info', msg: name };
  return { ...envelope, host, labels, event: name, drive, ...fields };
}

/** A drive's daily records from day 0 on. `fails` makes the last a failure, and `on(day)` gives a day's own fields. */
export function life(id, days, { fails = false, on = () => ({}), ...fields } = {}) {
  return times(days, (day) =>
    event('daily', id, day + 1, {
      date: moment(day).slice(0, 10),
      since: moment(day),
      until: moment(day + 1),
      missed_days: 0,
      failed: false,
      ...(fails && day === days - 1 && { failed: true, failure: { type: 'threshold', since: moment(day) } }),
      state: 'readable',
      values: {},
      growth: {},
      deltas: {},
      health: { level: 'ok', findings: [] },
      worst_level: 'ok',
      ...fields,
      ...on(day),
    }),
  );
}

export function recordFile(t, records) {
  const file = join(t.testdir(), 'records.ndjson');
  writeFileSync(file, records.map((record) => `${JSON.stringify(record)}\n`).join(''));
  return file;
}

export async function reportOnFile(file) {
  const fleet = await openFleet([file], {});
  try {
    return await analyse(fleet);
  } finally {
    await fleet.close();
  }
}

export const reportOn = (t, records) => reportOnFile(recordFile(t, records));

/** Asserts that each number of `wanted` is in `found`, to about four figures. */
export function near(t, found, wanted) {
  for (const [key, value] of Object.entries(wanted)) {
    t.ok(Math.abs(found[key] - value) <= 5e-4 * Math.abs(value), `${key} is ${found[key]}, about ${value}`);
  }
}
