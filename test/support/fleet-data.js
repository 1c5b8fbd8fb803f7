import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openFleet } from '#scripts/fleet/data/fleet';
import { dateOn } from './replay.js';

/** Writes files by name into the test's folder, and gives their paths. */
export function written(t, contents) {
  const folder = t.testdir();
  return Object.entries(contents).map(([name, content]) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  });
}

/** The fleet of files by name, closed with the test. */
export async function opened(t, contents, options) {
  const fleet = await openFleet(written(t, contents), options);
  t.teardown(() => fleet.close());
  return fleet;
}

/** The rows of a query, each as a list of its cells. */
export const cellsOf = async (fleet, sql) => (await fleet.query(sql)).map(Object.values);

/** A `daily` record of drive A, as one line. */
export const dailyLine = (day, fields = {}) =>
  JSON.stringify({
    schema: 1,
    id: `day-${day}`,
    time: `${dateOn(day + 1)}T00:00:00.000Z`,
    host: 'db-1',
    labels: { rack: 'r4' },
    event: 'daily',
    drive: { id: 'A', model: 'M', firmware: 'F1', protocol: 'nvme', media: 'ssd' },
    date: dateOn(day),
    failed: false,
    missed_days: 0,
    state: 'readable',
    values: { power_on_hours: 24 * day },
    health: { level: 'ok', findings: [] },
    ...fields,
  });
