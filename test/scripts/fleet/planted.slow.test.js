// A simulated fleet goes through the real analysis and sink, and the real command must find what was planted in it.
import { execFile } from 'node:child_process';
import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import t from 'tap';
import { mainFindings } from '#scripts/fleet/report/page/findings';
import { isTelling } from '#scripts/fleet/report/page/symptoms';
import { pushFleet } from '#scripts/simulator/fleet';
import { FLEET, PLANTED, planFleet } from '#scripts/simulator/fleet-plan';
import { startReceiver } from '../../support/receiver.js';

t.setTimeout(1_200_000);
const MAIN = fileURLToPath(import.meta.resolve('#scripts/fleet/main'));
const folder = t.testdir();
const [records, page] = [join(folder, 'records.ndjson.gz'), join(folder, 'report.html')];
// A chosen seed. At this size, another's draws can fall outside the intervals below by chance.
const hosts = planFleet(3);
const lives = hosts.flatMap(({ labels, lives }) => lives.map((life) => ({ ...life, ...labels })));

let requests = 0;
const receiver = await startReceiver(t, (request) => {
  appendFileSync(records, request.body);
  request.records = [];
  // It stores a batch and then answers with an error, so the sink sends that again.
  return ++requests % 80 === 0 ? 503 : 204;
});
await pushFleet(hosts, receiver.url);
const { stdout } = await promisify(execFile)(process.execPath, [MAIN, 'report', '--json', '--out', page, records]);
const report = JSON.parse(stdout);
const { afr } = report;

const named = (rows, name) =>
  rows.find(({ group, symptom, type, label }) => (group ?? symptom ?? type ?? label) === name);
const holds = (t, { low, high }, truth, what) =>
  t.ok(low <= truth && truth <= high, `${what}: ${truth} in ${low} to ${high}`);
const failures = (some) => some.filter(({ failure }) => failure).length;
const rate = (rows, name) => named(rows, name).rate;

t.test('each drive and failure of the plan is counted once, though some batches came twice', async (t) => {
  t.ok(receiver.requests.some(({ status }) => status === 503));
  t.match(report.fleet, { drives: lives.length, hosts: hosts.length, failures: failures(lives) });
  // A drive has a row from the day on which it comes to that on which it goes.
  const lastDay = ({ failure }) =>
    Math.min(FLEET.days - 1, Math.floor(failure ? failure.at + (failure.missing ? 0 : PLANTED.repairDays) : Infinity));
  t.equal(
    report.fleet.drive_days,
    lives.reduce((sum, life) => sum + lastDay(life) - Math.floor(life.from) + 1, 0),
  );
  const breakdowns = [
    [afr.by_model, ({ model }) => model],
    [afr.by_firmware, ({ model, firmware }) => `${model} ${firmware}`],
    [named(afr.by_label.labels, 'rack'), ({ rack }) => rack],
  ];
  for (const [{ rows }, groupOf] of breakdowns) {
    for (const row of rows)
      t.equal(row.failures, failures(lives.filter((life) => groupOf(life) === row.group)), row.group);
  }
});

t.test('the bad model, firmware and rack stand clear of the sound ones', async (t) => {
  const { model, firmware, rack } = PLANTED;
  t.ok(rate(afr.by_model.rows, model.name).low > rate(afr.by_model.rows, 'ACME S4 960G').high);
  const [bad, good] = [firmware.name, 'B7.05'].map((name) => rate(afr.by_firmware.rows, `${firmware.model} ${name}`));
  t.ok(bad.low > good.high);
  t.ok(rate(named(afr.by_label.labels, 'rack').rows, rack.name).low > afr.high);
  t.match(report.clusters.rack, { windows: [{ days: 1, clustered: true }], worst: [{ place: rack.name }] });
});

t.test('the symptom raises the rate by its factor, and one with no effect is not blamed', async (t) => {
  const [planted, harmless] = [PLANTED.symptom.name, 'program_fails'].map((name) => named(report.symptoms.rows, name));
  holds(t, planted.rate_ratio, PLANTED.symptom.factor, 'planted');
  t.notOk(isTelling(harmless));
  // What chance made of the factors in this fleet is known from the plan, and the report must give just that.
  for (const { symptom, rate_ratio } of [planted, harmless]) {
    const rateIf = (shown) => {
      const spans = lives.map(({ from, rises, failure }) => {
        const end = failure?.at ?? FLEET.days;
        const onset = Math.min(end, rises[symptom][0] ?? end);
        return { days: shown ? end - onset : onset - from, failure: failure && shown === onset < end };
      });
      return failures(spans) / spans.reduce((sum, { days }) => sum + days, 0);
    };
    holds(t, { low: 0.95 * rate_ratio.value, high: 1.05 * rate_ratio.value }, rateIf(true) / rateIf(false), symptom);
  }
  const survival = (row) => row.survival.points.findLast(({ day }) => day <= 60);
  t.ok(survival(planted).high < survival(harmless).low, 'fewer are left after 60 days');
  t.ok(report.recurrence.after_error.chance.low > 4 * report.recurrence.after_none.chance.high);
});

t.test('heavy CRC errors lead to missing drives; a drive that is swapped after failing is not missing', async (t) => {
  const [heavy, light, none] = ['heavy', 'light', 'none'].map((name) => named(report.crc.groups, name));
  t.equal(heavy.missing + light.missing + none.missing, lives.filter(({ failure }) => failure?.missing).length);
  t.ok(heavy.missing_share.low > light.missing_share.high);
  t.ok(heavy.missing_share.low > none.missing_share.high);
});

t.test('the uneven service has the spread that one busy drive a host gives', async (t) => {
  const { service, factor } = PLANTED.imbalance;
  const { cv, max_bytes_per_day, median_bytes_per_day } = named(report.imbalance.by_service, service);
  const share = 1 / FLEET.drivesPerHost;
  const spread = ((factor - 1) * Math.sqrt(share * (1 - share))) / (1 + (factor - 1) * share);
  holds(t, { low: 0.9 * cv, high: 1.1 * cv }, spread, 'cv');
  t.equal(Math.round(max_bytes_per_day / median_bytes_per_day), factor);
  t.ok(named(report.imbalance.by_service, 'cache').cv < 0.1);
});

t.test('the slow model is slow as often and as much as planted, and repairs take their delay', async (t) => {
  const { model, ratio, days } = PLANTED.slow;
  const slow = named(report.slow.by_model, model);
  const spells = lives
    .filter((life) => life.model === model)
    .flatMap(({ spells, failure }) => spells.filter((start) => start < (failure?.at ?? FLEET.days)));
  // One that begins in a drive's last days ends before it is noticed.
  holds(t, { low: 0.85 * spells.length, high: 1.05 * spells.length }, slow.events, 'events');
  holds(t, { low: 0.9 * ratio, high: 1.1 * ratio }, slow.mean_ratio, 'ratio');
  holds(t, { low: 0.8 * days, high: 1.25 * days }, slow.mean_minutes / 1440, 'days');
  t.equal(named(report.tickets.by_type, 'lost').median_repair_seconds, PLANTED.repairDays * 86_400);
});

t.test('the page leads with what was planted, and with nothing else', async (t) => {
  const claims = mainFindings(report).map(({ claim }) => claim);
  const expected = [
    /^CINDER C2 960G fails/,
    /^BOREAL B7 960G with firmware B7.04 fails/,
    /^Drives in rack r6 fail/,
    /^Drives with reallocated sectors fail/,
    /^Uncorrectable errors come back/,
    /^Drives of one rack fail together/,
    // The drives of a host share its rack.
    /^Drives of one host fail together/,
    /^Drives with heavy CRC errors go missing/,
    /^DELTA D1 960G turns slow/,
    /^Writes are uneven in service database/,
  ];
  t.match(claims, expected);
  t.equal(claims.length, expected.length);
  for (const claim of claims) t.ok(readFileSync(page, 'utf8').includes(claim));
});
