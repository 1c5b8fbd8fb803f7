import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import { createClient } from '#agent/export/push/client';
import { createSink } from '#agent/export/push/sink';
import { openStore } from '#agent/store/store';
import { checked as checkSchema } from '../../../support/daemon.js';
import { startReceiver } from '../../../support/receiver.js';
import { until } from '../../../support/until.js';
import { otlpMessage, writtenSamples } from '../../../support/upstream.js';

t.setTimeout(120_000);
// These tests mostly wait.
t.jobs = 4;
const NAMES = { ndjson: 'push.url', 'remote-write': 'push.remote-write-url', otlp: 'push.otlp-url' };
const record = (id) => ({ id: String(id), time: new Date().toISOString(), level: 'info', event: 'daily', msg: 'm' });
const moment = (milliseconds, count = 1) => ({
  milliseconds,
  families: { drivewatch_slow: Array.from({ length: count }, (_, at) => [{ drive: `d${at}` }, at]) },
});
const parcelFor = (kind) => (kind === 'ndjson' ? { records: [record(1)] } : { samples: moment(Date.now()) });
const isData = ({ event }) => event === 'daily';
const inTurn =
  (...answers) =>
  () =>
    answers.shift() ?? 204;

/** A real store, client and receiver around one sink. */
async function setUp(t, kind, answer, { path = '', ...more } = {}) {
  const [name, folder, said] = [NAMES[kind], t.testdir(), []];
  const say = (_level, message) => said.push(message);
  const receiver = await startReceiver(t, answer);
  const store = await openStore({ folder, limitBytes: 2 ** 26, snapshotSeconds: 3600, sinks: [name], say });
  const settings = { [name]: receiver.url + path, [name.replace('url', 'header')]: {}, 'push.timeout': 30, ...more };
  const protocol = (await import(`#agent/export/push/${kind}`)).createProtocol(settings[name], settings);
  const stats = { sent: 0, refused: 0, setAside: 0, failures: 0 };
  const client = await createClient({ 'push.no-proxy': [], ...settings }, name);
  const sink = createSink({ name, protocol, client, store, stats, interval: 60, say });
  t.teardown(() => sink.stop().then(store.close));
  const push = (...parcels) => {
    for (const parcel of parcels) store.commit(parcel);
    sink.wake();
    const { sequence } = store.stored;
    const isDone = () => store.stored.positions[name] >= sequence && stats.waitingSince === undefined;
    return until(isDone, 'the sink to catch up');
  };
  return { receiver, store, stats, said, folder, sink, push };
}

const PAGE = { status: 200, headers: { 'content-type': 'text/html' }, body: '<!DOCTYPE html><title>Sign in</title>' };
const RULES = {
  ndjson: { retried: [401, 404, 408, 429, 500, 503, 'drop', PAGE], checked: [400, 413, 422] },
  'remote-write': { retried: [401, 403, 404, 408, 429, 500, 503, 'drop', PAGE], checked: [400, 409] },
  'remote-write, strict': { retried: [429, 500], refused: [400, 401, 404], more: { 'push.strict': true } },
  otlp: {
    retried: [401, 429, 500, 502, 503, 504, 'drop', PAGE],
    checked: [400, 404],
    more: { 'push.otlp-signals': 'all' },
  },
  'otlp, one signal': { retried: [404], more: { 'push.otlp-signals': 'metrics' } },
  'otlp, strict': { retried: [503], refused: [400, 401, 404, 500], more: { 'push.strict': true } },
};
t.test("each protocol's retry rules", async (t) => {
  t.jobs = 24;
  for (const [title, { retried, checked = [], refused = [], more }] of Object.entries(RULES)) {
    const [kind] = title.split(',');
    for (const status of retried)
      t.test(`${title} sends the same body again after ${status.status ?? status}`, async (t) => {
        const { receiver, stats, push } = await setUp(t, kind, inTurn(status), more);
        await push(parcelFor(kind));
        t.same(receiver.requests[1].body, receiver.requests[0].body);
        t.has(stats, { sent: 1, refused: 0, failures: 1, waitingSince: undefined });
      });
    for (const status of checked) {
      t.test(`${title} loses nothing in a spell of ${status} after a success`, async (t) => {
        const { receiver, stats, said, push } = await setUp(t, kind, undefined, more);
        await push(parcelFor(kind));
        receiver.answer = () => (stats.failures > 0 ? 204 : status);
        await push(parcelFor(kind));
        t.has(stats, { sent: 2, refused: 0, setAside: 0 });
        t.match(said, [/takes nothing else either.*data is kept/, /answers again/]);
      });
      t.test(`${title} sets aside the one batch that always gets ${status}`, async (t) => {
        const answer = ({ body }) => (body.equals(receiver.requests[0].body) ? status : 204);
        const { receiver, stats, said, push } = await setUp(t, kind, answer, more);
        await push(kind === 'ndjson' ? { records: [record(0)] } : parcelFor(kind));
        await push(parcelFor(kind));
        t.has(stats, { sent: 1, refused: 1, setAside: 1, failures: 0 });
        t.match(said, [new RegExp(`answered ${status}.*set aside as `)]);
      });
    }
    for (const status of refused)
      t.test(`${title} sets a batch aside after ${status}, and goes on`, async (t) => {
        const { receiver, stats, said, folder, push } = await setUp(t, kind, inTurn(status), more);
        await push(parcelFor(kind));
        await push(parcelFor(kind));
        t.has(stats, { sent: 1, refused: 1, setAside: 1, failures: 0 });
        const path = join(folder, 'set-aside', readdirSync(join(folder, 'set-aside'))[0]);
        t.same(readFileSync(path), receiver.requests[0].body);
        t.match(said, [new RegExp(`answered ${status}.*set aside as `)]);
      });
  }
});

t.test('Retry-After is honoured, even if a warning wakes the sink', async (t) => {
  const { receiver, sink, stats, push } = await setUp(
    t,
    'ndjson',
    inTurn({ status: 429, headers: { 'retry-after': 2 } }),
  );
  const pushed = push({ records: [record(1)] });
  await until(() => stats.failures);
  t.type(stats.waitingSince, 'number');
  sink.wake();
  await pushed;
  t.ok(receiver.requests[1].at - receiver.requests[0].at >= 2000);
});

t.test('a batch that is too large is split in order, and only a record that fits no request is lost', async (t) => {
  const answer = ({ records }) => (records.length > 3 || records.some(({ id }) => id === '7') ? 413 : 204);
  const { receiver, stats, push } = await setUp(t, 'ndjson', answer);
  const records = Array.from({ length: 20 }, (_, id) => record(id));
  await push({ records });
  t.same(receiver.records.filter(isData), records.toSpliced(7, 1));
  t.has(stats, { sent: 19, refused: 1, setAside: 1 });
});

t.test('the samples of one moment are split too', async (t) => {
  const answer = (request) => (writtenSamples(request).length > 30 ? 413 : 204);
  const { receiver, push } = await setUp(t, 'remote-write', answer);
  await push({ samples: moment(Date.now(), 100) });
  const taken = receiver.requests.filter(({ status }) => status === 204).flatMap(writtenSamples);
  t.same(
    taken.map(({ value }) => value),
    [...Array(100).keys()],
  );
});

t.test('a receiver that refuses samples older than an hour still gets the fresh ones', async (t) => {
  const start = Date.now();
  const isOld = ({ milliseconds }) => milliseconds < start - 3_600_000;
  const answer = (request) => (writtenSamples(request).some(isOld) ? 400 : 204);
  const { receiver, stats, said, sink, push } = await setUp(t, 'remote-write', answer);
  await push(...Array.from({ length: 100 }, (_, at) => ({ samples: moment(start - (99 - at) * 60_000) })));
  t.equal(stats.sent, 61, 'all of the last hour');
  t.equal(stats.sent + stats.refused, 100);
  t.equal(writtenSamples(receiver.requests.at(-1)).at(-1).milliseconds, start);
  t.equal(said.length, 1, 'the refusals are logged once');
  await sink.stop();
  t.match(said[1], /38 more items were refused/, 'and then summed up');
});

t.test("OTLP's partial success is counted and not retried", async (t) => {
  const body = JSON.stringify({ partialSuccess: { rejectedDataPoints: '2', errorMessage: 'too old' } });
  const { receiver, stats, said, push } = await setUp(t, 'otlp', () => ({ status: 200, body }));
  await push({ samples: moment(Date.now(), 5) });
  t.equal(receiver.requests.length, 1);
  t.has(stats, { sent: 3, refused: 2, setAside: 0 });
  t.match(said, [/dropped 2 of 5 items: too old/]);
});

t.test("OTLP keeps the URL's prefix and query, can send metrics alone, and flags an ended series", async (t) => {
  const more = { path: '/v1/metrics/?tenant=a', 'push.otlp-signals': 'metrics' };
  const { receiver, push } = await setUp(t, 'otlp', undefined, more);
  await push({ records: [record(1)] }, { samples: { milliseconds: 5, families: { drivewatch_slow: [[{}, null]] } } });
  t.same(
    receiver.requests.map(({ url }) => url),
    ['/records/v1/metrics?tenant=a'],
  );
  const [metric] = otlpMessage(receiver.requests[0]).resourceMetrics[0].scopeMetrics[0].metrics;
  t.same(metric.gauge.dataPoints, [{ attributes: [], timeUnixNano: '5000000', flags: 1 }]);
});

t.test('wherever a spell of 400 starts and ends, only the poison is lost and the order holds', async (t) => {
  t.jobs = 16;
  const cases = fc.record({ start: fc.nat(8), length: fc.nat(5), poison: fc.nat(11) });
  for (const { start, length, poison } of fc.sample(cases, { seed: 16, numRuns: 16 }))
    t.test(`${length} requests from ${start}, with record ${poison} as poison`, async (t) => {
      let seen = 0;
      const answer = ({ records }) =>
        (seen++ >= start && seen <= start + length) || records.some(({ id }) => id === String(poison)) ? 400 : 204;
      const { receiver, stats, push } = await setUp(t, 'ndjson', answer);
      const records = Array.from({ length: 8 }, (_, id) => record(id));
      await push({ records });
      t.same(receiver.records.filter(isData), records.toSpliced(poison, 1));
      t.equal(stats.refused, poison < 8 ? 1 : 0);
      for (const check of receiver.records.filter((one) => !isData(one))) checkSchema(t, check);
    });
});

t.test('a balancer with one bad server of two loses nothing', async (t) => {
  let seen = 0;
  const { stats, push } = await setUp(t, 'ndjson', () => (seen++ % 2 ? 204 : 400));
  await push(parcelFor('ndjson'));
  t.has(stats, { sent: 1, refused: 0 });
});

t.test('a receiver that allows no new series does not hold up the sink', async (t) => {
  const isKnown = ({ labels }) => labels.drive === 'd0';
  const { stats, push } = await setUp(t, 'remote-write', (request) =>
    writtenSamples(request).every(isKnown) ? 204 : 400,
  );
  await push({ samples: moment(Date.now(), 2) });
  t.has(stats, { refused: 2, failures: 0 });
});

t.test('an OTLP receiver with no path for logs still gets the metrics', async (t) => {
  const { stats, push } = await setUp(t, 'otlp', ({ url }) => (url.endsWith('logs') ? 404 : 200), {
    'push.otlp-signals': 'all',
  });
  await push({ records: [record(1), record(2)] }, { samples: moment(Date.now(), 3) });
  t.has(stats, { sent: 3, refused: 2, setAside: 1 });
});

t.test('a plain "ok" that is labelled as HTML is a delivery, and a page is warned of', async (t) => {
  const { stats, said, push } = await setUp(t, 'ndjson', inTurn(PAGE, { ...PAGE, body: 'ok' }));
  await push(parcelFor('ndjson'));
  t.has(stats, { sent: 1, failures: 1 });
  t.match(said[0], /200 with an HTML page/);
});

t.test('the strict way pauses after a refusal', async (t) => {
  const { receiver, push } = await setUp(t, 'remote-write', inTurn(401), { 'push.strict': true });
  await push({ samples: moment(Date.now() - 1000) }, { samples: moment(Date.now()) });
  t.ok(receiver.requests[1].at - receiver.requests[0].at >= 700);
});

t.test('a large moment goes in several requests, whole and in order', async (t) => {
  const { receiver, push } = await setUp(t, 'remote-write');
  const { milliseconds, families } = moment(Date.now(), 2000);
  await push({
    samples: { milliseconds, families: { a: families.drivewatch_slow, b: [], c: families.drivewatch_slow } },
  });
  const sent = receiver.requests.map((request) => writtenSamples(request).map(({ value }) => value));
  t.same(
    sent.map(({ length }) => length),
    [2500, 1500],
  );
  t.equal(String(sent), String([0, 1].map(() => [...Array(2000).keys()])));
});

t.test('an OTLP metric has the unit that ends its name', async (t) => {
  const { receiver, push } = await setUp(t, 'otlp');
  const units = { a_bytes_total: 'By', a_seconds: 's', a_celsius: 'Cel', a_ratio: '1', a_bytes_left: undefined };
  const families = Object.fromEntries(Object.keys(units).map((name) => [name, [[{}, 1]]]));
  await push({ samples: { milliseconds: 5, families } });
  const { metrics } = otlpMessage(receiver.requests[0]).resourceMetrics[0].scopeMetrics[0];
  t.same(
    metrics.map(({ unit }) => unit),
    Object.values(units),
  );
});

t.test('samples that are out of order are lost, unless they may have been sent before', async (t) => {
  const LATE = { status: 400, body: 'out of order sample' };
  const cases = {
    'after a lost answer': [['drop', LATE], 0],
    'after a proxy timed out': [[504, LATE], 0],
    'at the first try': [[LATE], 1],
    'after an answer that stored nothing': [[429, LATE], 1],
    'too old, after a lost answer': [['drop', { status: 400, body: 'out of bounds' }], 1],
  };
  for (const [title, [answers, refused]] of Object.entries(cases))
    t.test(title, async (t) => {
      const { receiver, stats, push } = await setUp(t, 'remote-write', inTurn(...answers), { 'push.strict': true });
      await push(parcelFor('remote-write'));
      t.has(stats, { refused, setAside: refused });
      receiver.answer = inTurn(LATE);
      await push(parcelFor('remote-write'));
      t.has(stats, { refused: refused + 1 }, 'a later one is lost');
    });
});
