import t from 'tap';
import { life, near, reportOn, times } from './small-fleet.js';

const counts = ({ rows }) => rows.map(({ group, drive_days, failures }) => [group, drive_days, failures]);

t.test('the failure rate is failures over rows, times 365', async (t) => {
  // A: 10 drives of 73 days are 2 drive-years, with 4 failures. They turn 90 days old on day 10.
  // B: 5 drives are 1 drive-year, with 1 failure, on a day without values.
  const a = (day) => ({ values: { power_on_hours: 24 * (80 + day), wear_used_percent: 10, write_amplification: 0.5 } });
  const b = (day) => ({ values: day < 72 ? { power_on_hours: 24 * 800, wear_used_percent: 100 } : {} });
  const { afr, fleet } = await reportOn(t, [
    ...times(10, (n) => life(`a${n}`, 73, { model: 'A', firmware: '1', labels: { site: 'x' }, fails: n < 4, on: a })),
    ...times(5, (n) => life(`b${n}`, 73, { model: 'B', firmware: '1', labels: { site: "y'" }, fails: n < 1, on: b })),
  ]);
  t.same(fleet, {
    drives: 15,
    drive_days: 1095,
    failures: 5,
    models: 2,
    hosts: 1,
    from: '2026-01-01',
    to: '2026-03-14',
  });
  t.equal(afr.overall, 5 / 3);
  near(t, afr, { low: 1.62349 / 3, high: 11.6683 / 3 });
  t.match(afr.by_model.rows, [
    { group: 'A', rate: { value: 2 } },
    { group: 'B', rate: { value: 1 } },
  ]);
  t.same(counts(afr.by_firmware), [
    ['A 1', 730, 4],
    ['B 1', 365, 1],
  ]);
  t.same(counts(afr.by_label.labels[0]), [
    ['x', 730, 4],
    ["y'", 365, 1],
  ]);
  t.same(counts(afr.by_wear), [
    ['10 to 25%', 730, 4],
    ['100% or more', 365, 1],
  ]);
  t.same(counts(afr.by_age), [
    ['under 90 days', 100, 0],
    ['90 days to 1 year', 630, 4],
    ['2 to 3 years', 365, 1],
  ]);
  t.equal(afr.by_age.rows[0].rate, undefined, '100 drive-days give no rate');
  t.match(afr.by_write_amplification, { withheld: /Too few failures.*4/ });
});

t.test('the days before a symptom count as days without it', async (t) => {
  // Ten drives show it on day 10. Three fail 2, 2 and 6 days later, one leaves after 4, and six last 9 more days:
  // 3 + 3 + 7 + 5 + 60 = 78 days with it. One more has it for all its 22 days: 100 days, 3 failures.
  // Without: those ten's first 10 days, and 15 drives of 20 days with 2 failures: 400 days.
  const from = (onset) => (day) => ({ values: { pending_sectors: day === onset ? 8 : 0 } });
  const { symptoms } = await reportOn(t, [
    ...[13, 13, 17, 15, 20, 20, 20, 20, 20, 20].flatMap((days, n) =>
      life(`s${n}`, days, { fails: n < 3, on: from(10) }),
    ),
    ...life('old', 22, { on: from(0) }),
    ...times(15, (n) => life(`c${n}`, 20, { fails: n < 2, on: from(-1) })),
    ...life('mute', 20, { fails: true }),
  ]);
  t.equal(symptoms.rows.length, 1, 'counters that no drive reports have no row');
  const [row] = symptoms.rows;
  t.match(row, { symptom: 'pending_sectors', drives: 26, affected: 11 });
  t.same(row.with, { drives: 11, drive_days: 100, failures: 3 });
  t.match(row.without, { drives: 25, drive_days: 400, failures: 2 });
  near(t, row.rate_ratio, { value: 6 });
  // 8/10 survive day 2. One is censored, so 7 are at risk on day 6: 8/10 * 6/7.
  t.match(row.survival, { drives: 10, failures: 3 });
  t.same(
    row.survival.points.map(({ day, at_risk, survival }) => [day, at_risk, survival.toFixed(4)]),
    [
      [0, 10, '1.0000'],
      [2, 10, '0.8000'],
      [6, 7, '0.6857'],
      [9, 6, '0.6857'],
    ],
  );
});

t.test('a failed drive that stays in its slot is not at risk from a symptom', async (t) => {
  const failure = { type: 'threshold', since: '2026-01-05T00:00:00Z' };
  const on = (day) => ({
    values: { pending_sectors: day < 2 ? 0 : 1 },
    ...(day >= 4 && { failure, failed: day === 4 }),
  });
  const { symptoms, afr } = await reportOn(t, life('a', 10, { on }));
  t.same(symptoms.rows[0].with, { drives: 1, drive_days: 3, failures: 1 });
  t.match(symptoms.rows[0], { rate_ratio: { withheld: /Too few/ }, survival: { withheld: /Too few/ } });
  near(t, afr, { overall: 36.5 });
});

t.test('an uncorrectable error is followed into the next month', async (t) => {
  // Days 1 to 30 are a drive's first month. Ten drives err in it, and three of them again in the second.
  // One errs and then fails: 3 of 11. One errs and its data ends early: not counted. Of 20 quiet ones, 1 errs later.
  const errs =
    (...days) =>
    (day) => ({ values: { uncorrectable_errors: 7 + days.filter((each) => each <= day).length } });
  const { recurrence } = await reportOn(t, [
    ...times(10, (n) => life(`e${n}`, 61, { on: n < 3 ? errs(30, 31) : errs(1, 30) })),
    ...life('failed', 40, { fails: true, on: errs(5) }),
    ...life('short', 60, { on: errs(5, 35) }),
    ...times(20, (n) => life(`q${n}`, 61, { on: n < 1 ? errs(60) : errs() })),
  ]);
  t.match(recurrence, {
    after_error: { months: 11, followed: 3, chance: { value: 3 / 11 } },
    after_none: { months: 20, followed: 1, chance: { value: 0.05 } },
  });
});

t.test('a few quiet days give reasons instead of figures', async (t) => {
  const report = await reportOn(t, life('a', 3));
  t.equal(report.afr.overall, 0);
  const { symptoms, recurrence, crc, imbalance, clusters, slow, tickets, afr } = report;
  for (const section of [
    symptoms,
    recurrence,
    crc,
    imbalance,
    clusters.host,
    clusters.rack,
    slow,
    tickets,
    afr.by_model,
  ]) {
    t.same(Object.keys(section), ['withheld']);
  }
});
