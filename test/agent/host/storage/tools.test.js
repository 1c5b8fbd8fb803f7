import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { release } from 'node:os';
import { dirname, join } from 'node:path';
import t from 'tap';
import { createStorageTools } from '#agent/host/storage/tools';
import { vdevFinder } from '#agent/host/storage/vdev-device';
import { shellTool } from '../../../support/shell-tool.js';

const EMPTY = { layers: [], partitions: new Map(), unread: {} };
const POOL = `  pool: tank\n state: ONLINE\nconfig:\n\n\tNAME STATE READ WRITE CKSUM\n\ttank ONLINE 0 0 0\n\t  sdb ONLINE 0 0 0\n\nerrors: none\n`;

function host(t, files, options) {
  const root = t.testdir();
  const put = (path, text = '') => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    if (text.startsWith('->')) symlinkSync(text.slice(2), join(root, path));
    else writeFileSync(join(root, path), text);
  };
  for (const entry of Object.entries({ pool: POOL, ...files })) put(...entry);
  const { PATH } = process.env;
  process.env.PATH = `${root}:${PATH}`;
  t.teardown(() => Object.assign(process.env, { PATH }));
  const notices = new Map();
  const settings = { 'path.sysfs': `${root}/sys`, 'zpool.path': `${root}/zpool` };
  const tools = createStorageTools(settings, ({ cause, detail }) => notices.set(cause, detail), { root, ...options });
  const read = (stack = EMPTY) => tools.refresh().then(() => tools.addTo(stack));
  return { root, put, notices, read };
}

t.test('an old zpool is asked without the flags that it refuses', async (t) => {
  const { root, read } = host(t, { 'run/zfs/zfs_socket': '', 'sys/class/block/sdb': '' });
  const zpool = shellTool(root, 'zpool', `[ $# = 1 ] || { echo "invalid option 'P'" >&2; exit 2; }; cat pool`);
  await read();
  t.has(await read(), { layers: [{ name: 'tank', members: [{ device: 'sdb' }] }] });
  t.strictSame(zpool.calls(), ['status -P -p', 'status -P', 'status', 'status']);
});

for (const file of ['dev/zfs', `lib/modules/${release()}/modules.dep`])
  t.test('zpool is not run while it would load the module', async (t) => {
    const { root, put, read } = host(t, { [file]: 'updates/dkms/zfs.ko.xz:' });
    const zpool = shellTool(root, 'zpool', 'echo no pools available >&2');
    t.strictSame([await read(), zpool.calls()], [EMPTY, []]);
    put('sys/module/zfs/version');
    t.strictSame([await read(), zpool.calls()], [EMPTY, ['status -P -p']]);
  });

t.test('a zpool that is missing, fails or babbles leaves ZFS unread until it works', async (t) => {
  const { root, read, notices } = host(t, { 'sys/module/zfs/version': '' });
  t.match((await read()).unread.zfs, 'zpool was not found');
  shellTool(root, 'zpool', 'echo Permission denied >&2; exit 1');
  t.match((await read()).unread.zfs, /^zpool exited with status 1: Permission denied.*restart the service/);
  shellTool(root, 'zpool', 'cat pool');
  t.strictSame((await read()).unread, {});
  rmSync(`${root}/pool`);
  shellTool(root, 'zpool', 'echo what');
  t.strictSame(await read(), { ...EMPTY, unread: { zfs: 'the output of zpool status was not understood' } });
  t.strictSame([...notices.keys()], ['zpool_missing', 'zpool_denied', 'zpool_failed']);
});

t.test('no second zpool is started beside one that hangs', async (t) => {
  const { root, read } = host(t, {}, { timeoutSeconds: 0.5 });
  const zpool = shellTool(root, 'zpool', 'trap "" TERM; sleep 60');
  await Promise.all([read(), read()]);
  t.match((await read()).unread.zfs, 'zpool gave no answer');
  t.ok(zpool.calls().length <= 1);
});

t.test('dmsetup is run only for a RAID volume', async (t) => {
  const names = ['vg-lv', 'vg-lv_rimage_0', 'vg-lv_rimage_1', 'vg-lv_rmeta_0', 'vg-lv_rmeta_1'];
  const { root, put, read } = host(t, { 'sys/block/dm-0/dm/name': names[0] });
  const layers = names.map((name, n) => ({ kind: 'lvm', name, device: `dm-${n}`, members: [] }));
  const dmsetup = shellTool(root, 'dmsetup', 'echo "vg-lv: 0 8 raid raid1 2 AD 8/8 idle 0 0 -"');
  await read({ ...EMPTY, layers: [layers[0]] });
  t.strictSame(dmsetup.calls(), []);
  for (const { name, device } of layers) put(`sys/block/${device}/dm/name`, name);
  layers[0].members = layers.slice(1).map(({ name, device }) => ({ name, device, state: 'active' }));
  const [volume] = (await read({ ...EMPTY, layers })).layers;
  t.strictSame(dmsetup.calls(), ['status --noflush --target raid']);
  t.strictSame(
    volume.members.map(({ state }) => state),
    ['active', 'failed', 'active', 'failed'],
  );
  shellTool(root, 'dmsetup', 'exit 1');
  t.has(await read({ ...EMPTY, layers }), { layers, unread: { lvm: 'dmsetup exited with status 1' } });
  shellTool(root, 'dmsetup', 'echo open failed: Permission denied >&2; exit 1');
  t.match((await read()).unread.lvm, 'restart the service');
});

t.test("a vdev's name leads to the kernel's", async (t) => {
  const blocks = ['sda', 'sda1', 'sda9', 'sdb', 'nvme0n1', 'nvme0n1p1', 'dm-0'];
  const { root } = host(t, {
    ...Object.fromEntries(
      blocks.flatMap((name) => [`sys/class/block/${name}`, `dev/${name}`].map((path) => [path, ''])),
    ),
    'sys/block/dm-0/dm/name': 'secret',
    'dev/disk/by-id/ata-X': '->../../sda',
    'dev/disk/by-path/pci-1': '->../../sdb',
    'dev/disk/by-vdev/A1': '->../../nvme0n1',
    'dev/disk/by-partuuid/12-ab': '->../../sda1',
  });
  const find = vdevFinder(`${root}/sys`, `${root}/dev`);
  const cases = {
    sda1: ['sda', '/dev/sda1', 'ata-X', 'disk/by-id/ata-X', '/dev/disk/by-id/ata-X', '12-ab'],
    sdb: ['sdb', 'pci-1'],
    nvme0n1p1: ['A1', 'nvme0n1'],
    'dm-0': ['secret', 'mapper/secret', '/dev/mapper/secret'],
    undefined: ['sdz', '/srv/sda', '..', 'draid1-0-0'],
  };
  for (const [device, names] of Object.entries(cases))
    for (const name of names) t.equal(String(find(name, false)), device, name);
  t.strictSame(
    ['ata-X', 'sda', 'pci-1', 'A1'].map((name) => find(name, true)),
    ['sda1', undefined, undefined, undefined],
  );
});
