import { join } from 'node:path';
import t from 'tap';
import { sataSsd } from '#scripts/simulator/drives';
import { simulateStorage } from '#scripts/simulator/storage';
import { checked, drivewatch, startDaemon, startHost } from '../../support/daemon.js';

t.setTimeout(600_000);

t.test('the first reading says what rests on a drive, and a failed member shows with no further read', async (t) => {
  const host = startHost(t, [sataSsd('sda'), sataSsd('sdb')]);
  const storage = simulateStorage(join(host.dir, 'sys'), join(host.dir, 'proc'));
  storage.mount(storage.md('md0', 'raid1', [storage.partition('sda', 1), storage.partition('sdb', 1)]), '/srv');
  const mirrored = {
    used_by: [
      { kind: 'md', name: 'md0', state: 'active' },
      { kind: 'filesystem', name: '/srv', state: 'active' },
    ],
    safe_to_pull: true,
  };
  const config = `--config.file=${join(host.dir, 'config.yaml')}`;
  const { stdout } = await drivewatch(['status', '--json', config, '--web.listen-address=127.0.0.1:0', ...host.flags]);
  t.has(
    stdout.split('\n').map((line) => JSON.parse(line)),
    [mirrored, mirrored],
    'with no daemon',
  );

  const daemon = await startDaemon(t, host, { 'smartctl.interval': '1h', 'log.level': 'debug' });
  t.has(checked(t, await daemon.event('reading')), mirrored);
  storage.mdMember('md0', 'sda1', { state: 'faulty' });
  const survivor = await daemon.reading('sdb', (reading) => reading.safe_to_pull === false);
  t.has(checked(t, survivor).used_by, mirrored.used_by);
  t.has(await daemon.reading('sda'), { used_by: [{ name: 'md0', state: 'failed' }], safe_to_pull: true });
});

t.test('after a swap, status tells of the array, which is still degraded', async (t) => {
  const host = startHost(t, [sataSsd('sda'), sataSsd('sdb', { values: { smart_passed: false } })]);
  const storage = simulateStorage(join(host.dir, 'sys'), join(host.dir, 'proc'));
  storage.mount(storage.md('md0', 'raid1', ['sda', 'sdb']), '/srv');
  const daemon = await startDaemon(t, host);
  const say = async (...words) => (await drivewatch([...words, ...host.flags])).stdout;
  const page = async () => (await daemon.get('/')).text();
  await daemon.event('ticket.opened');
  t.notMatch(await say('status'), 'degraded', 'a failing member leaves it whole');

  storage.mdMember('md0', 'sdb', { state: 'faulty' });
  await daemon.event('array.degraded');
  host.add({ ...sataSsd('sdc'), port: host.remove('sdb').port });
  await daemon.event('drive.replaced');
  for (const text of [await say('status'), await page()]) t.match(text, 'The md array md0 is degraded');
  t.equal(await say('ticket', 'list'), 'No open tickets.');
});

t.test('where the mounts cannot be read, a drive is not called unused', async (t) => {
  const host = startHost(t, [sataSsd('sda')]);
  const daemon = await startDaemon(t, host);
  t.equal((await daemon.reading('sda')).used_by, undefined);
  simulateStorage(join(host.dir, 'sys'), join(host.dir, 'proc'));
  t.strictSame((await daemon.reading('sda', ({ used_by }) => used_by)).used_by, []);
});
