import t from 'tap';
import { life, reportOn, times } from './small-fleet.js';

/** Ten hosts of ten drives, two hosts a rack. The drives that `fails` picks all fail on the third day. */
const fleet = (fails, model = () => 'M') =>
  times(10, (host) =>
    times(10, (slot) =>
      life(`d${host}-${slot}`, 3, {
        host: `h${host}`,
        labels: { rack: `r${host >> 1}` },
        model: model(host),
        fails: fails(host, slot),
      }),
    ),
  );

t.test('five failures on one host are a cluster of the host, not of its rack', async (t) => {
  const { host, rack } = (
    await reportOn(
      t,
      fleet((host, slot) => host === 0 && slot < 5),
    )
  ).clusters;
  // 5 failures make 10 pairs. By chance the second of a pair is one of the first's 9 neighbours among 100 drives: 0.9.
  t.match(host, { places: 10, failures: 5, windows: [{ days: 1, pairs: 10, clustered: true }] });
  t.ok(Math.abs(host.windows[0].expected - 0.9) < 0.1, `${host.windows[0].expected} pairs by chance`);
  t.same(host.worst, [{ place: 'h0', drives: 10, failures: 5, expected: 0.5 }]);
  t.match(rack.windows[0], { pairs: 0, p_value: 1, clustered: false });
});

t.test('failures across the hosts of a rack are a cluster of the rack', async (t) => {
  const { rack } = (
    await reportOn(
      t,
      fleet((host, slot) => host < 2 && slot < 4),
    )
  ).clusters;
  // 4 * 4 pairs span the two hosts. By chance, 28 pairs times the other host's 10 drives in 100: 2.8.
  t.match(rack.windows[0], { pairs: 16, clustered: true });
  t.ok(Math.abs(rack.windows[0].expected - 2.8) < 0.2, `${rack.windows[0].expected} pairs by chance`);
});

t.test('a bad model that fills a host is no cluster', async (t) => {
  const records = fleet(
    (host, slot) => host === 0 && slot < 5,
    (host) => (host === 0 ? 'bad' : 'M'),
  );
  const { host } = (await reportOn(t, records)).clusters;
  t.match(host.windows[0], { pairs: 10, clustered: false });
  t.same(host.worst, []);
});

t.test('a pair counts in the windows that hold it, and the report is repeatable', async (t) => {
  // Failures on days 0, 1, 8, 31 and 39 lie 1, 7, 8, 8, 23, 30, 31, 31, 38 and 39 days apart.
  const records = [
    ...[0, 1, 8, 31, 39].flatMap((day) => life(`f${day}`, day + 1, { host: 'a', fails: true })),
    ...times(5, (n) => life(`g${n}`, 40, { host: 'b' })),
  ];
  const { clusters } = await reportOn(t, records);
  t.same(
    clusters.host.windows.map(({ days, pairs }) => [days, pairs]),
    [
      [1, 1],
      [7, 2],
      [30, 6],
    ],
  );
  t.same((await reportOn(t, records.toReversed())).clusters, clusters);
});
