import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { debianTool } from '../../support/debian.js';

export async function prometheus(t, { guest, address, get, readings }) {
  const input = await (await get('/metrics')).text();
  const lint = spawnSync(debianTool('prometheus', 'usr/bin/promtool'), ['check', 'metrics'], {
    input,
    encoding: 'utf8',
  });
  t.same({ status: lint.status, said: lint.stdout + lint.stderr }, { status: 0, said: '' });

  const query = await startPrometheus(t, address);
  await guest.until('a scrape', async () => (await query('up{job="drivewatch"} == 1').catch(() => [])).length > 0);
  const readable = (await readings()).filter(({ state }) => state === 'readable');
  const each = (value) => Object.fromEntries(readable.map((reading) => [reading.drive.id, value(reading)]));
  const scraped = async (name) =>
    Object.fromEntries((await query(name)).map(({ metric, value }) => [metric.drive, Number(value[1])]));
  const temperatures = each(({ values }) => values.temperature_celsius);
  const [allUp, allOk] = [each(() => 1), each(() => 0)];
  t.strictSame(await scraped('drivewatch_temperature_celsius'), temperatures);
  t.hasStrict(await scraped('drivewatch_drive_up'), allUp);
  t.hasStrict(await scraped('drivewatch_health_level'), allOk);
}

// It runs outside the guest, where it costs a fraction of the time.
async function startPrometheus(t, target) {
  const job = { job_name: 'drivewatch', scrape_interval: '5s', static_configs: [{ targets: [target] }] };
  const folder = t.testdir({ 'config.yml': JSON.stringify({ scrape_configs: [job] }) });
  const address = `127.0.0.1:${await freePort()}`;
  const flags = ['--config.file=config.yml', `--web.listen-address=${address}`];
  const server = spawn(debianTool('prometheus', 'usr/bin/prometheus'), flags, { cwd: folder, stdio: 'ignore' });
  const closed = once(server, 'close');
  t.teardown(async () => {
    server.kill('SIGKILL');
    await closed;
  });
  return async (query) => {
    const response = await fetch(`http://${address}/api/v1/query?${new URLSearchParams({ query })}`);
    return (await response.json()).data.result;
  };
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}
