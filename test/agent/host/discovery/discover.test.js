import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import { discover } from '#agent/host/discovery/discover';
import { isDiskless } from '#agent/host/discovery/diskless';

/** Writes a tree. A value that starts with `->` is a link to another path in it; null is a folder. */
function sysfs(t, ...parts) {
  const root = t.testdir();
  for (const [name, value] of parts.flatMap(Object.entries)) {
    const path = join(root, name);
    mkdirSync(value === null ? path : dirname(path), { recursive: true });
    if (typeof value === 'string' && value.startsWith('->')) symlinkSync(join(root, value.slice(2)), path);
    else if (value !== null) writeFileSync(path, value);
  }
  const find = (settings) => discover({ 'path.sysfs': root, 'smartctl.device': [], ...settings });
  return Object.assign(find, { root });
}

const under = (folder, files) => Object.fromEntries(Object.entries(files).map(([k, v]) => [`${folder}/${k}`, v]));
const PCI = 'devices/pci0000:00/0000:00:17.0';
const ATA3 = `${PCI}/ata3/host2/target2:0:0/2:0:0:0`;

function disk(name, device, files = {}, blockFiles = {}) {
  const block = `${device}/block/${name}`;
  return {
    ...under(block, { size: '1000\n', 'queue/rotational': '0\n', device: `->${device}`, ...blockFiles }),
    ...under(device, files),
    [`block/${name}`]: `->${block}`,
  };
}

function identifyPage(model, serial, firmware) {
  const words = Buffer.alloc(512);
  words.write(serial.padStart(20), 20);
  words.write(firmware.padEnd(8), 46);
  words.write(model.padEnd(40), 54);
  return Buffer.concat([Buffer.from([0, 0x89]), Buffer.alloc(58), words.swap16()]);
}

const serialPage = (serial) => Buffer.concat([Buffer.from([0, 0x80, 0, serial.length]), Buffer.from(serial)]);
const nvme = (name, files) => under(`class/nvme/${name}`, { transport: 'pcie\n', state: 'live\n', ...files });
const keys = (targets) => targets.map(({ key }) => key);

t.test('a SATA drive has its port and its full names', async (t) => {
  const vpd_pg89 = identifyPage('ACME Datacenter SSD 480GB', 'A1', 'FW123456');
  const find = sysfs(t, disk('sda', ATA3, { vendor: 'ATA     \n', wwid: 'naa.5002538e40a1b2c3\n', vpd_pg89 }));
  const names = { model: 'ACME Datacenter SSD 480GB', serial: 'A1', firmware: 'FW123456', wwn: '5002538e40a1b2c3' };
  t.strictSame(find(), [
    {
      key: '/dev/sda',
      path: '/dev/sda',
      kind: 'disk',
      device: '/dev/sda',
      slot: 'ata3',
      adapter: '0000:00:17.0',
      identity: { protocol: 'ata', media: 'ssd', ...names, capacity_bytes: 512_000 },
      blocks: [{ name: 'sda', paths: [] }],
    },
  ]);
});

t.test('a name is whole or absent, and never that of a USB bridge', async (t) => {
  const find = sysfs(
    t,
    disk('sda', ATA3, { vendor: 'ATA', wwid: `t10.ATA     ${'ACME  Two'.padEnd(40)}${'B2'.padEnd(20)}\n` }),
    disk('sdb', `${PCI}/ata4/host3/target3:2:0/3:2:0:0`, {
      vendor: 'ATA',
      model: 'ACME Datacenter ',
      vpd_pg80: serialPage('   C3'),
    }),
    disk('sdc', `${PCI}/usb2/2-1/2-1.3/2-1.3:1.0/host9/target9:0:0/9:0:0:1`, { vpd_pg80: serialPage('BRIDGE') }),
  );
  t.strictSame(
    find().map(({ identity, slot }) => [identity.model, identity.serial, slot]),
    [
      ['ACME  Two', 'B2', 'ata3'],
      [undefined, 'C3', 'ata4.2'],
      [undefined, undefined, '0000:00:17.0-usb1.3-lun1'],
    ],
  );
});

t.test('a SAS slot is the bay or the wire, whatever numbers the kernel handed out', async (t) => {
  const sas = (name, host, port, phy, files) => {
    const folder = `${PCI}/host${host}/port-${host}:${port}`;
    const device = `${folder}/end_device-${host}:${port}/target${host}:0:${port}/${host}:0:${port}:0`;
    return { [`${folder}/phy-${host}:${phy}`]: null, ...disk(name, device, { vendor: 'ACME', model: 'S9', ...files }) };
  };
  const shelf = { 'shelf/id': '0x500a\n', 'shelf/Slot 04': null };
  const bay = { 'enclosure_device:Slot 04': '->shelf/Slot 04' };
  const targets = sysfs(t, shelf, sas('sda', 0, 1, 5), sas('sdb', 7, 9, 5), sas('sdc', 0, 2, 6, bay))();
  t.strictSame(
    targets.map(({ slot }) => slot),
    ['0000:00:17.0-phy5', '0000:00:17.0-phy5', '0x500a:Slot 04'],
  );
  t.has(targets[0].identity, { protocol: 'scsi', model: 'ACME S9' });
});

t.test('only local drives count, a failed one of size 0 included', async (t) => {
  const others = ['loop0', 'ram0', 'zram0', 'dm-0', 'md0', 'sr0', 'sda1'].map((name) => ({ [`block/${name}`]: null }));
  const targets = sysfs(
    t,
    ...others,
    { 'block/sdaa/size': '8', 'block/sdb/size': '0', 'block/sdc/size': '0', 'block/sdc/removable': '1' },
    disk('sdd', 'devices/platform/host5/session1/target5:0:0/5:0:0:0'),
    disk('vda', `${PCI}/virtio1`),
    disk('xvda', 'devices/vbd-51712'),
    nvme('nvme0', { transport: 'tcp\n', nvme0n1: null }),
    { 'block/nvme0n1': '->class/nvme/nvme0/nvme0n1' },
  )();
  t.strictSame(
    targets.map(({ key, kind, slot }) => [key, kind, slot]),
    [
      ['/dev/sdb', 'disk', undefined],
      ['/dev/vda', 'virtual', '0000:00:17.0'],
      ['/dev/sdaa', 'disk', undefined],
      ['/dev/xvda', 'virtual', 'vbd-51712'],
    ],
  );
  t.strictSame(discover({ 'path.sysfs': '/nonexistent', 'smartctl.device': [] }), []);
});

t.test('namespaces follow sysfs and not their names; a dead controller stays', async (t) => {
  const [dead, live] = sysfs(
    t,
    nvme('nvme0', { state: 'dead\n', address: '0000:5e:00.0\n' }),
    nvme('nvme1', {
      model: 'ACME N1   \n',
      serial: 'N1  \n',
      address: '0000:3b:00.0\n',
      nvme0n10: null,
      nvme0n2: null,
    }),
    { 'bus/pci/slots/7/address': '0000:3b:00\n' },
  )();
  t.has(dead, { path: '/dev/nvme0', device: '/dev/nvme0', slot: '0000:5e:00.0' });
  t.strictSame(dead.blocks, []);
  t.has(live, { path: '/dev/nvme1', device: '/dev/nvme0n2', slot: 'pci-slot7', identity: { model: 'ACME N1' } });
  t.strictSame(
    live.blocks.map(({ name }) => name),
    ['nvme0n2', 'nvme0n10'],
  );
});

t.test('a dual-port drive is one target on its live port; two clones are two', async (t) => {
  const clone = { serial: 'SAME', subsysnqn: 'nqn.clone' };
  const targets = sysfs(
    t,
    nvme('nvme1', clone),
    nvme('nvme2', clone),
    nvme('nvme9', { state: 'resetting', address: '0000:01:00.0', nvme9c9n1: null }),
    nvme('nvme33', { address: '0000:81:00.0', nvme9c33n1: null }),
    under('class/nvme-subsystem', { 'nvme-subsys1/nvme1': null, 'nvme-subsys2/nvme2': null }),
    under('class/nvme-subsystem/nvme-subsys9', { nvme9: null, nvme33: null, nvme9n1: null }),
  )();
  t.strictSame(keys(targets), ['/dev/nvme1', '/dev/nvme2', '/dev/nvme33']);
  t.has(targets[2], { device: '/dev/nvme9n1', slot: '0000:01:00.0' });
  t.strictSame(targets[2].blocks, [{ name: 'nvme9n1', paths: ['nvme9c9n1', 'nvme9c33n1'] }]);
});

t.test('filters match any name of a drive, and exclude wins', async (t) => {
  const find = sysfs(t, { 'block/sda': null, 'block/sdb': null, 'block/nvme0n1': null });
  t.strictSame(keys(find({ 'smartctl.device-include': '^nvme0$' })), ['/dev/nvme0']);
  t.strictSame(keys(find({ 'smartctl.device-exclude': 'nvme0n1|^/dev/sda' })), ['/dev/sdb']);
  t.strictSame(keys(find({ 'smartctl.device-include': 'sd', 'smartctl.device-exclude': 'b' })), ['/dev/sda']);
});

t.test('named devices are read once each, and tied to sysfs where it shows them', async (t) => {
  const find = sysfs(t, disk('sda', ATA3), { 'block/sdb': null, 'dev/sda': '', 'dev/by-id/ata-A1': '->dev/sda' });
  const link = join(find.root, 'dev/by-id/ata-A1');
  const named = [link, '/dev/sda;auto', '/dev/nvme7', '/dev/sda;cciss,0', '/dev/sda;cciss,1'];
  t.strictSame(
    find({ 'smartctl.device': named }).map((x) => [x.key, x.kind, x.device, x.member, x.slot, x.blocks.length]),
    [
      [link, 'disk', '/dev/sda', undefined, 'ata3', 1],
      ['/dev/nvme7', 'nvme', '/dev/nvme7', undefined, undefined, 0],
      ['/dev/sda;cciss,0', 'disk', '/dev/sda', 'cciss,0', 'ata3:cciss,0', 0],
      ['/dev/sda;cciss,1', 'disk', '/dev/sda', 'cciss,1', 'ata3:cciss,1', 0],
    ],
  );
});

t.test('a cut or garbled page never loses the drive', async (t) => {
  const find = sysfs(t, disk('sda', ATA3, { vendor: 'ATA' }));
  const property = fc.property(fc.uint8Array({ maxLength: 700, size: 'max' }), (bytes) => {
    for (const page of ['80', '89']) {
      const content = Buffer.concat([Buffer.from(`00${page}`, 'hex'), bytes]);
      writeFileSync(join(find.root, ATA3, `vpd_pg${page}`), content);
    }
    return find().length === 1;
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 60 }));
});

t.test('a host is diskless only if sysfs shows no drive, and nothing that may hide one', async (t) => {
  const pci = (code) => ({ 'bus/pci/devices/0000:00:17.0/class': `${code}\n` });
  const netBooted = { ...pci('0x010601'), 'block/loop0': null, 'block/zram0': null, 'block/nbd0': null };
  const diskless = (...parts) => isDiskless(sysfs(t, ...parts).root);
  t.ok(diskless(netBooted), 'an empty SATA controller');
  t.ok(diskless(netBooted, disk('sda', 'devices/platform/host5/session1/target5:0:0/5:0:0:0')), 'iSCSI');
  t.notOk(diskless(netBooted, disk('sda', ATA3)), 'a disk');
  t.notOk(diskless(netBooted, { 'block/mmcblk0': null }), 'a drive of a kind that is not watched');
  t.notOk(diskless(netBooted, pci('0x010400')), 'a RAID controller');
  t.notOk(diskless(netBooted, pci('0x010802')), 'an NVMe drive without its driver');
  t.notOk(diskless({ block: null, bus: null }), 'an empty sysfs');
});
