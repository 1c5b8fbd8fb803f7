import t from 'tap';
import { backoff, retryAfter, untilTurn } from '#agent/export/push/timing';

const NOW = 1_800_000_000;

t.test('backoff doubles from a second up to the push interval, with a quarter of jitter', async (t) => {
  t.same(
    [1, 2, 3, 6, 7, 5000].map((failures) => backoff(failures, 60, 0.5)),
    [1, 2, 4, 32, 60, 60],
  );
  t.same([backoff(3, 60, 0), backoff(3, 60, 1)], [3, 5]);
  t.same([backoff(20, 0.2, 0.5), backoff(20, 86_400, 0.5)], [5, 300]);
  t.not(backoff(1, 60), backoff(1, 60));
});

t.test('Retry-After is seconds or a date, and at most an hour', async (t) => {
  const date = (seconds) => new Date((NOW + seconds) * 1000).toUTCString();
  t.same(
    ['7', date(90), date(-90), '999999', '-5', 'soon', undefined].map((header) => retryAfter(header, NOW)),
    [7, 90, 0, 3600, 0, 0, 0],
  );
});

t.test('a fleet that starts at one moment is spread over the interval', async (t) => {
  const perSecond = Array(60).fill(0);
  for (let host = 0; host < 6000; host++) perSecond[Math.floor(untilTurn(`db-${host}`, 60, NOW))]++;
  t.equal(perSecond.length, 60);
  t.ok(Math.min(...perSecond) > 60 && Math.max(...perSecond) < 140, 'about 100 hosts in each second');
});

t.test('a host keeps its turn through a restart', async (t) => {
  const turn = (now) => Math.round((now + untilTurn('db-17', 60, now)) % 60);
  t.equal(turn(NOW + 1234.5), turn(NOW));
});
