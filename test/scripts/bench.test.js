import t from 'tap';
import { figuresText, isMissed } from '#scripts/bench/figures';
import { usageOf } from '#scripts/bench/meter';

t.test('a target is for the ratio where there is one, and a figure that was not measured misses it', async (t) => {
  const figure = { name: 'CPU', value: 6, unit: 's', most: 0.5 };
  t.notOk(isMissed({ ...figure, against: ['loop', 12] }));
  t.ok(isMissed({ ...figure, against: ['loop', 11] }));
  t.ok(isMissed(figure));
  t.ok(isMissed({ ...figure, value: Number.NaN }));
  t.match(figuresText([{ ...figure, against: ['loop', 11] }]), /6 s +11 s, loop +0.55 +at most 0.5: MISSED/);
});

t.test("the meter agrees with Node's own account of this process", async (t) => {
  const { user, system } = process.cpuUsage();
  const { ownSeconds, residentBytes } = usageOf(process.pid);
  t.ok(Math.abs(ownSeconds / ((user + system) / 1e6) - 1) < 0.3, 'CPU');
  t.ok(Math.abs(residentBytes / process.memoryUsage.rss() - 1) < 0.3, 'memory');
});
