import { join } from 'node:path';
import t from 'tap';
import { createProtocol } from '#agent/export/push/remote-write';
import { openStore } from '#agent/store/store';
import { nvmeDrive, sataSsd } from '#scripts/simulator/drives';
import { startDaemon, startHost } from '../../support/daemon.js';
import { freePort, SERVERS, startServer } from '../../support/prometheus.js';
import { until } from '../../support/until.js';

t.setTimeout(600_000);
// These tests mostly wait, so they run side by side.
t.jobs = 2;

for (const name of Object.keys(SERVERS)) {
  t.test(`${name}, started late, gets the samples of its outage and of the agent's earlier run`, async (t) => {
    const address = `127.0.0.1:${await freePort()}`;
    const host = startHost(t, [sataSsd('sda'), nvmeDrive('nvme0n1')]);
    const settings = {
      'push.remote-write-url': `http://${address}/api/v1/write`,
      'push.interval': '300ms',
      label: 'rack=r4',
    };
    let daemon;
    for (const temperature of [41, 42, 43]) {
      await daemon?.stop();
      host.update('sda', { values: { temperature_celsius: temperature } });
      daemon = await startDaemon(t, host, settings);
      await daemon.reading('sda', ({ values }) => values?.temperature_celsius === temperature);
      // A retry comes later than the next sample.
      const failures = await own(daemon, 'failures_total');
      await daemon.until(async () => (await own(daemon, 'failures_total')) > failures + 1);
    }

    const startedAt = Date.now() / 1000;
    const ask = startServer(t, name, address);
    const series = 'drivewatch_temperature_celsius{job="drivewatch",instance="test-host",rack="r4",device="sda"}';
    const caughtUp = async () => (await ask(`${series}[10m]`))?.find(({ values }) => values.at(-1)[0] > startedAt);
    const { values } = await until(caughtUp, 'the backlog', 120);
    const ofOutage = values.filter(([time]) => time < startedAt).map(([, value]) => value);
    t.same([...new Set(ofOutage)], ['41', '42', '43']);

    host.update('sda', { behaviour: 'junk' });
    const isDown = async () => (await ask('drivewatch_drive_up{device="sda"} == 0'))?.length;
    await until(isDown, 'the drive to be down', 120);
    await until(async () => (await ask(series))?.length === 0, 'the stale marker to end the series', 60);
    t.equal(await own(daemon, 'refused_total'), 0);
  });
}

for (const [window, least, most] of [
  ['0s', 59, 61],
  ['7d', 360, 360],
]) {
  t.test(
    `a busy Prometheus with an out-of-order window of ${window} takes ${least} or more of 360 minutes`,
    async (t) => {
      const [address, host] = [`127.0.0.1:${await freePort()}`, startHost(t, [sataSsd('sda')])];
      const ask = startServer(t, 'prometheus', address, {
        storage: { tsdb: { out_of_order_time_window: window } },
        scrape_configs: [{ job_name: 'self', scrape_interval: '1s', static_configs: [{ targets: [address] }] }],
      });
      await until(async () => (await ask('up'))?.length, 'its own samples', 120);
      const [folder, sink, start] = [join(host.dir, 'backlog'), 'push.remote-write-url', Date.now()];
      const store = await openStore({ folder, limitBytes: 2 ** 26, snapshotSeconds: 3600, sinks: [sink], say() {} });
      for (let minutes = 359; minutes >= 0; minutes--)
        store.commit({ samples: { milliseconds: start - minutes * 60_000, families: { backlog: [[{}, minutes]] } } });
      await store.close();

      const settings = { 'state.dir': folder, [sink]: `http://${address}/api/v1/write`, 'push.interval': '24h' };
      const daemon = await startDaemon(t, host, settings);
      await until(async () => (await ask('backlog == 0'))?.length, 'the freshest sample', 120);
      const { length } = (await ask('backlog[7h]'))[0].values;
      t.ok(length >= least && length <= most, `it took ${length}`);
      t.equal(await own(daemon, 'refused_total'), 360 - length);
    },
  );
}

t.test('Prometheus gets the rest of a request whose start it stored before a crash', async (t) => {
  const [address, host] = [`127.0.0.1:${await freePort()}`, startHost(t, [sataSsd('sda')])];
  const ask = startServer(t, 'prometheus', address);
  await until(() => ask('up'), 'Prometheus', 120);
  const [folder, sink, start] = [join(host.dir, 'backlog'), 'push.remote-write-url', Date.now() - 1_800_000];
  const url = `http://${address}/api/v1/write`;
  const parcels = Array.from({ length: 30 }, (_, at) => ({
    samples: { milliseconds: start + at * 1000, families: { backlog: [[{}, at]] } },
  }));
  const { headers, body } = createProtocol(url).batches(parcels.slice(0, 4), Date.now())[0].encode();
  t.equal((await fetch(url, { method: 'POST', headers, body })).status, 204);
  const store = await openStore({ folder, limitBytes: 2 ** 26, snapshotSeconds: 3600, sinks: [sink], say() {} });
  for (const parcel of parcels) store.commit(parcel);
  await store.close();

  const daemon = await startDaemon(t, host, { 'state.dir': folder, [sink]: url, 'push.interval': '24h' });
  const stored = async () => (await ask('backlog[1h]'))[0].values.map(([, value]) => Number(value));
  await until(async () => (await stored()).includes(29), 'the last sample', 120);
  t.same(await stored(), [...parcels.keys()]);
  t.same(await ask('count_over_time(drivewatch_push_check[1h])'), [], 'and no query shows the checks');
  t.equal(await own(daemon, 'refused_total'), 0, 'what it already had is not counted as refused');
  t.notMatch(await (await daemon.get('/metrics')).text(), 'cause="refused"');
});

async function own(daemon, name) {
  const scrape = await (await daemon.get('/metrics')).text();
  return Number(new RegExp(`^drivewatch_push_${name}{.*} (.*)`, 'm').exec(scrape)[1]);
}
