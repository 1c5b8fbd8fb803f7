import t from 'tap';
import { DAY } from '#agent/analysis/time';
import { analysedHost, readable, START } from '../../../support/analysis.js';
import { summary } from '../../../support/health.js';

const NAMES = ['sda', 'sdb', 'sdc', 'sdd'];

/** Reads four like drives on each of these days, and gives each day's findings by drive. */
function hostDays(days, valuesOf, host = analysedHost()) {
  return days.map((day) => {
    host.round(day * DAY, ...NAMES.map((name) => [name, readable(name, valuesOf(name, day))]));
    return Object.fromEntries(
      [...host.state.drives.values()].map(({ info, health }) => [info.serial, summary(health)]),
    );
  });
}
const upTo = (count) => Array.from({ length: count }, (_, day) => day);
const NONE = { sda: [], sdb: [], sdc: [], sdd: [] };
const IDLE = { ...NONE, sdc: ['idle_among_busy watch check_workload'] };
const written = (days) => ({ host_written_bytes: 1e11 * days });

t.test('a drive that stops working among busy peers is watched until it works again', async (t) => {
  const days = hostDays(upTo(14), (name, day) => written(name === 'sdc' && day < 12 ? Math.min(day, 5) : day));
  t.same(days[6], NONE);
  t.same(days[8], IDLE);
  t.same(days[12], NONE);
});

t.test("its peers' quiet days do not end that", async (t) => {
  const days = hostDays(upTo(14), (name, day) => written(Math.min(day, name === 'sdc' ? 5 : 9)));
  for (const day of days.slice(8)) t.same(day.sdc, IDLE.sdc);
});

t.test('a spare, a host gone quiet and a host that was off have no idle drive', async (t) => {
  const idle = (days) =>
    days
      .flatMap(Object.values)
      .flat()
      .filter((finding) => finding.startsWith('idle'));
  t.same(idle(hostDays(upTo(12), (name, day) => written(name === 'sdc' ? 0 : day))), []);
  t.same(idle(hostDays(upTo(12), (_, day) => written(Math.min(day, 5)))), []);
  const late = (name, day) => written(day < 20 ? day : name === 'sdc' ? 3 : 4);
  t.same(idle(hostDays([0, 1, 2, 3, 20, 20.01], late)), []);
});

t.test('the drive that takes most of the writes is noted, with the coefficient of variation', async (t) => {
  const host = analysedHost();
  const days = hostDays(upTo(4), (name, day) => written(day * (name === 'sdb' ? 5 : 1)), host);
  t.same(days[3], { ...NONE, sdb: ['write_imbalance ok check_workload'] });
  // Rates of 1, 5, 1 and 1 have a mean of 2 and a deviation of √3.
  t.equal([...host.state.drives.values()][0].healthMemory.imbalance, 0.866);
  t.same(hostDays(upTo(4), (name, day) => written(day * (name === 'sdb' ? 1.3 : 1)))[3], NONE);
});

t.test('far more factory bad blocks than like drives have are noted', async (t) => {
  const days = hostDays([0, 1], (name) => ({ factory_bad_blocks: name === 'sda' ? 900 : 200 }));
  t.same(days[1], { ...NONE, sda: ['factory_bad_blocks ok none'] });
});

t.test("a sibling's failure is a note on the others for 30 days", async (t) => {
  const host = analysedHost();
  host.state.memory.life = { lastFailure: { at: START, id: 'ACME_S4_sda', model: 'ACME  S4' } };
  const [soon, later] = hostDays([1, 31], () => ({}), host);
  const note = ['sibling_failed ok none'];
  t.same(soon, { sda: [], sdb: note, sdc: note, sdd: note });
  t.same(later, NONE);
});
