import fc from 'fast-check';
import t from 'tap';
import { proportion, rateRatio, yearlyRate } from '#scripts/fleet/report/intervals';
import { kaplanMeier, timeToShare } from '#scripts/fleet/report/survival';
import { near } from './small-fleet.js';

// The intervals' reference values are SciPy 1.17's: chi2.ppf, and binomtest(k, n).proportion_ci().
t.test('a rate has the exact Poisson interval', async (t) => {
  near(t, yearlyRate(0, 365), { value: 0, low: 0, high: 3.68888 });
  near(t, yearlyRate(1, 365), { value: 1, low: 0.0253178, high: 5.57164 });
  near(t, yearlyRate(10, 730), { value: 5, low: 4.79539 / 2, high: 18.3904 / 2 });
  near(t, yearlyRate(10_000, 365), { low: 9804.95, high: 10197.95 });
});

t.test('a share has the exact binomial interval', async (t) => {
  near(t, proportion(0, 10), { low: 0, high: 0.308497 });
  near(t, proportion(10, 10), { low: 0.691503, high: 1 });
  near(t, proportion(3, 10), { value: 0.3, low: 0.0667395, high: 0.652453 });
  near(t, proportion(1, 1_000_000), { low: 2.53178e-8, high: 5.57163e-6 });
  near(t, proportion(300_000, 1_000_000), { low: 0.299102, high: 0.300899 });
});

t.test('a rate ratio has the exact conditional interval', async (t) => {
  // 3 of 10 failures in a quarter of the others' time: the odds of the share above, times 4.
  const ratio = rateRatio({ failures: 3, drive_days: 100 }, { failures: 7, drive_days: 400 });
  near(t, ratio, { value: 12 / 7, low: (4 * 0.0667395) / 0.9332605, high: (4 * 0.652453) / 0.347547 });
});

t.test('every interval holds its estimate', async (t) => {
  const holds = ({ value, low, high }) => low >= 0 && low <= value && value <= high && low < high;
  const count = fc.oneof(fc.nat(20), fc.nat(20_000));
  const property = fc.property(count, count, (a, b) => holds(proportion(a, a + b + 1)) && holds(yearlyRate(a, b + 1)));
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 200 }));
});

t.test("Kaplan-Meier matches the textbook case, Freireich's 6-MP trial", async (t) => {
  // The band is that of SciPy's ecdf(...).sf.confidence_interval(method='log-log').
  const relapses = [6, 6, 6, 7, 10, 13, 16, 22, 23];
  const censored = [6, 9, 10, 11, 17, 19, 20, 25, 32, 32, 34, 35];
  const count = (list, time) => list.filter((each) => each === time).length;
  const weeks = [...new Set([...relapses, ...censored])].sort((a, b) => a - b);
  const curve = kaplanMeier(
    weeks.map((time) => ({ time, events: count(relapses, time), censored: count(censored, time) })),
  );
  const at = (week) => curve.find(({ day }) => day === week);
  near(t, at(6), { at_risk: 21, survival: 0.8571, low: 0.6197, high: 0.9516 });
  near(t, at(13), { at_risk: 12, survival: 0.6902, low: 0.4316, high: 0.8491 });
  near(t, at(23), { at_risk: 6, survival: 0.4482, low: 0.18805, high: 0.6801 });
  t.equal(timeToShare(curve, 0.5), 23);
  t.equal(timeToShare(curve, 0.9), undefined);
});
