import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import t from 'tap';
import { dataPath, needsData } from '../../../support/data.js';
import { reportOnFile } from './small-fleet.js';

t.setTimeout(600_000);

for (const name of ['backblaze-hdd', 'alibaba-ssd']) {
  t.test(`the report on ${name} agrees with a plain count of its rows`, needsData, async (t) => {
    const file = dataPath('daily', `${name}.csv.gz`);
    const report = await reportOnFile(file);
    const { rows, failures, affected, exposed } = count(file);
    t.ok(Math.abs(report.afr.overall - (failures / rows) * 365) < 1e-12, `${report.afr.overall} failures a drive-year`);
    const reallocations = report.symptoms.rows.find(({ symptom }) => symptom === 'reallocated_sectors');
    t.match(reallocations, { affected, with: exposed });
    t.ok(reallocations.rate_ratio.low > 1, 'reallocations raise the failure rate');
    t.match(report.notes.join(), /only a sample/);
    for (const section of [report.clusters.host, report.slow, report.tickets]) t.type(section.withheld, 'string');
    t.notMatch(JSON.stringify(report), /[:,[]null/, 'no figure is null, infinite or not a number');
  });
}

/** Both sets begin with date, serial_number, model, failure and smart_5_raw. */
function count(file) {
  const lines = gunzipSync(readFileSync(file)).toString().trim().split('\n').slice(1);
  const shown = new Set();
  const exposed = { drive_days: 0, failures: 0 };
  let failures = 0;
  for (const line of lines.sort()) {
    const [, serial, , failure, reallocated] = line.split(',');
    failures += Number(failure);
    if (Number(reallocated) > 0) shown.add(serial);
    if (!shown.has(serial)) continue;
    exposed.drive_days += 1;
    exposed.failures += Number(failure);
  }
  return { rows: lines.length, failures, affected: shown.size, exposed };
}
