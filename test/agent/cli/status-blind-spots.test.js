import { once } from 'node:events';
import { renameSync } from 'node:fs';
import { createServer } from 'node:http';
import t from 'tap';
import { nvmeDrive, sataSsd } from '#scripts/simulator/drives';
import { checked, drivewatch, startDaemon, startHost } from '../../support/daemon.js';

t.setTimeout(600_000);
const status = (host, address, ...args) =>
  drivewatch(['status', ...host.flags, `--web.listen-address=${address}`, ...args]);
const NOBODY = '127.0.0.1:0';
const linesOf = (text) => text.match(/^Cannot see .*/gm) ?? [];

/** Takes files from the host, and gives the function that puts them back. */
function takeAway({ dir }, ...names) {
  for (const name of names) renameSync(`${dir}/${name}`, `${dir}/${name}.away`);
  return () => {
    for (const name of names) renameSync(`${dir}/${name}.away`, `${dir}/${name}`);
  };
}

t.test("status and the page give the daemon's blind spots until they are mended", async (t) => {
  const host = startHost(t, [sataSsd('sda'), sataSsd('sdb'), nvmeDrive('nvme0n1')]);
  const putBack = takeAway(host, 'bin/smartctl', 'bin/nvme', 'kmsg');
  const daemon = await startDaemon(t, host);
  const spots = async () => (await (await daemon.get('/api/v1/drives')).json()).blind_spots;
  await daemon.until(async () => (await daemon.get('/-/ready')).ok, 'the first read');
  const found = await spots();
  t.strictSame(
    found.map(({ cause }) => cause),
    ['smartctl_missing', 'nvme_cli_missing', 'kernel_log_missing'],
  );

  const { exitCode, stdout } = await status(startHost(t, []), daemon.address);
  t.equal(exitCode, 3);
  t.strictSame(
    linesOf(stdout),
    found.map(({ message }) => message),
  );
  t.equal(stdout.match(/Install smartmontools/g).length, 1, 'not once for each drive');
  t.match(await (await daemon.get('/')).text(), 'Cannot see the kernel log');

  putBack();
  await daemon.until(async () => (await spots()).length === 0, 'no blind spot');
});

t.test('with no daemon they are its own, and change neither the exit code nor the JSON', async (t) => {
  const host = startHost(t, [nvmeDrive('nvme0n1')]);
  takeAway(host, 'bin/nvme');
  const { exitCode, stdout, stderr } = await status(host, NOBODY, '--json');
  t.equal(exitCode, 0);
  t.equal(checked(t, JSON.parse(stdout)).state, 'readable');
  t.match(stderr, /^Cannot see the vendor logs .*Install nvme-cli[^\n]*$/);
  const off = await status(host, NOBODY, '--nvme.vendor-logs=false');
  t.strictSame([linesOf(off.stdout), off.stderr], [[], '']);
});

t.test("an older daemon's outage is still told", async (t) => {
  const server = createServer((_, response) => response.end('{"drives":[],"probe_outage":"away\\u001b\\n"}'));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => server.close());
  t.match(await status(startHost(t, []), `127.0.0.1:${server.address().port}`), {
    exitCode: 3,
    stdout: /^Cannot see the drives or the kernel log: away\?\?\. See "systemctl status/,
  });
});
