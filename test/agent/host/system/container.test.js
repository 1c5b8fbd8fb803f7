import { mkdirSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { updateUsage } from '#agent/analysis/storage/drive-usage';
import { usageOf } from '#agent/analysis/storage/usage';
import { mountsSpot } from '#agent/daemon/blind-spots/host';
import { findOrphans } from '#agent/host/discovery/traces';
import { readStack } from '#agent/host/storage/stack';
import { findFilesystems } from '#agent/host/system/filesystems';
import { readLoad } from '#agent/host/system/procfs';
import { replaceFile, writeAttributes } from '#scripts/simulator/files';
import { simulateStorage } from '#scripts/simulator/storage';

const EFI = 'c12a7328-f81f-11d2-ba4b-00a0c93ec93b';
const DISKS = ['sda', 'sdb', 'sdc', 'sdd'];
const [HOST_PIDS, OWN_PIDS] = ['pid:[4026531836]', 'pid:[4026532417]'];
/** The engine binds a file of the host's /srv/lone, which is on sdc, at a shorter path. */
const CONTAINER = '70 60 0:44 / / ro - overlay overlay rw\n71 70 240:2 /x /state rw - vfat /dev/sdc rw';
const ON_THE_HOST = [
  ['md0 /data', true],
  ['md0 /boot/efi /data', false],
  ['/srv/lone', false],
  ['/dev/sdd', false],
];

/** A mirror with the EFI partition mounted from sdb, a lone disk and swap. `view` says what procfs shows of them. */
function host(t, { pids, first = 'host', own = 'container', threads = false, file }) {
  const root = t.testdir({});
  const [sysfs, procfs] = [join(root, 'sys'), join(root, 'proc')];
  const storage = simulateStorage(sysfs, procfs);
  for (const disk of DISKS) storage.device(disk);
  storage.mount(storage.md('md0', 'raid1', [storage.partition('sda', 1), storage.partition('sdb', 1)]), '/data');
  storage.partition('sda', 2, { type: EFI });
  storage.mount(storage.partition('sdb', 2, { type: EFI }), '/boot/efi', 'vfat');
  storage.mount('sdc', '/srv/lone', 'vfat');
  storage.swap('/dev/sdd');
  renameSync(join(procfs, 'self'), join(root, 'host'));
  replaceFile(join(root, 'container/mountinfo'), `${CONTAINER}\n`);
  mkdirSync(join(root, own, 'ns'));
  symlinkSync(pids, join(root, own, 'ns/pid'));
  symlinkSync(join(root, own), join(procfs, 'self'));
  symlinkSync(join(root, first), join(procfs, '1'));
  writeAttributes(procfs, {
    '2/stat': threads ? '2 (kthreadd) S 0' : '2 (node) S 1',
    'net/dev': '  eth0: 100 1 0 0 0 0 0 0 200 1 0 0 0 0 0 0',
  });
  const mountinfo = file && join(root, file, 'mountinfo');
  const stack = () => readStack({ 'path.sysfs': sysfs, 'path.procfs': procfs, 'path.mountinfo': mountinfo });
  const told = (disk) => {
    const { used_by, safe_to_pull } = usageOf(stack(), [disk]);
    return [used_by.map(({ name }) => name).join(' '), safe_to_pull];
  };
  return {
    ...storage,
    sysfs,
    procfs,
    told,
    spot: () => mountsSpot(procfs, mountinfo),
    orphans: () => findOrphans(procfs, sysfs, mountinfo),
  };
}

const SEEING = {
  'the host itself': { pids: HOST_PIDS, own: 'host' },
  'a container with path.mountinfo': { pids: OWN_PIDS, first: 'container', file: 'host' },
  "a container with the host's procfs": { pids: OWN_PIDS, threads: true },
  "a container with the host's processes": { pids: HOST_PIDS, threads: true },
};
for (const [name, view] of Object.entries(SEEING)) {
  t.test(`${name} tells of the host's mounts`, async (t) => {
    const h = host(t, view);
    t.strictSame(DISKS.map(h.told), ON_THE_HOST);
    t.equal(h.spot(), undefined);
    t.strictSame(h.orphans(), [], 'with no dev/block in sysfs, no mount has lost its device');
    h.unplug('sdc');
    t.strictSame(h.orphans(), [{ name: '/srv/lone', lost: ['sdc'] }]);
  });
}

const BLIND = {
  'a plain container': [{ pids: OWN_PIDS, first: 'container' }, /this is a container.*path\.mountinfo/],
  'one whose path.mountinfo is not there': [{ pids: OWN_PIDS, first: 'container', file: 'no' }, /no list of mounts/],
};
for (const [name, [view, why]] of Object.entries(BLIND)) {
  t.test(`${name} calls no drive safe to pull, and names no mount of its own`, async (t) => {
    const h = host(t, view);
    t.strictSame(DISKS.map(h.told), [
      ['md0', undefined],
      ['md0', undefined],
      ['', undefined],
      ['/dev/sdd', false],
    ]);
    t.match(h.spot().message, why);
    t.equal(h.orphans(), undefined);
    writeAttributes(h.sysfs, { 'fs/ext4/md0/errors_count': 0 });
    t.strictSame(h.told('sdb'), ['md0 /dev/md0', undefined], 'the mirror could do without it, but EFI is mounted');
  });
}

t.test("a container's own file systems and network are not given as the host's", async (t) => {
  for (const [name, view] of Object.entries(SEEING)) {
    await t.test(name, async (t) => {
      const { procfs, sysfs } = host(t, view);
      const counts = [findFilesystems(procfs, sysfs).length, readLoad(procfs, sysfs, 0).interfaces.size];
      t.strictSame(counts, view.own === 'host' ? [3, 1] : [0, 0]);
    });
  }
});

t.test('a drive is said to be unused only where its uses could be seen', async (t) => {
  const usedBy = (unread, target) => {
    const drive = { state: 'readable', info: { id: 'one' } };
    const stack = { layers: [], partitions: new Map(), unread };
    updateUsage(drive, 0, { stack, places: new Map([['one', { drive, target }]]) });
    return drive.usage?.unseen ? undefined : drive.usage?.used_by;
  };
  const sda = { path: '/dev/sda', blocks: [{ name: 'sda' }] };
  t.strictSame(usedBy({}, sda), []);
  t.equal(usedBy({ filesystem: 'hidden' }, sda), undefined);
  t.equal(usedBy({ zfs: 'zpool was not found' }, sda), undefined);
  t.equal(usedBy({}, { path: '/dev/disk/by-id/ata-ACME_1', blocks: [] }), undefined, 'a link that leads nowhere here');
});
