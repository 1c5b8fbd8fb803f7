import t from 'tap';
import { readPcieLink, withSysfsLink } from '#agent/host/sysfs/link';

function link(t, speed, width, bridge = { max_link_speed: '8.0 GT/s PCIe', max_link_width: '16' }) {
  const device = {
    current_link_speed: speed,
    current_link_width: width,
    max_link_speed: '16.0 GT/s PCIe',
    max_link_width: '4',
    aer_dev_correctable: 'RxErr 2\nTOTAL_ERR_COR 7\n',
  };
  return readPcieLink(t.testdir({ class: { nvme: { nvme0: { ...bridge, device } } } }), '/dev/nvme0');
}

t.test('a slower slot is no fault', async (t) =>
  t.has(link(t, '8.0 GT/s', '4'), { degraded: false, max_speed_gbps: 8, aer: { correctable: 7 } }),
);
t.test('lost lanes are degraded', async (t) => t.equal(link(t, '8.0 GT/s', '2').degraded, true));
t.test('a low speed may be idleness', async (t) => t.equal(link(t, '2.5 GT/s', '4').degraded, undefined));
t.test('an unknown bridge gives no claim', async (t) => t.equal(link(t, '8.0 GT/s', '2', {}).degraded, undefined));

function sata(t, address, links, { drive = { speed_gbps: 3, drive_max_speed_gbps: 6 }, member } = {}) {
  const sysfs = t.testdir({
    ata2: { host1: { [`target${address}`]: { [`${address}:0`]: {} } } },
    block: { sda: { device: t.fixture('symlink', `../../ata2/host1/target${address}/${address}:0`) } },
    class: { ata_link: links },
  });
  const reading = { identity: { protocol: 'ata' }, details: { link: drive } };
  return withSysfsLink(reading, { kind: 'disk', blocks: [{ name: 'sda' }], member }, sysfs).details.link;
}
const FAST = { sata_spd: '3.0 Gbps', hw_sata_spd_limit: '6.0 Gbps' };
const SLOW = { hw_sata_spd_limit: '3.0 Gbps' };

t.test('the port gives the speed of a drive that does not tell it', async (t) =>
  t.has(sata(t, '1:0:0', { link2: FAST }, { drive: { drive_max_speed_gbps: 6 } }), { speed_gbps: 3, degraded: true }),
);
t.test("behind a port multiplier the drive's own link counts", async (t) =>
  t.equal(sata(t, '1:0:0', { link2: FAST, 'link2.0': SLOW }).degraded, false),
);
t.test("a second drive on a channel does not take the first one's port", async (t) =>
  t.equal(sata(t, '1:0:1', { link2: FAST }).degraded, undefined),
);
t.test("a member does not take its enclosure's port", async (t) =>
  t.equal(sata(t, '1:0:0', { link2: FAST }, { member: 'jmb39x,1' }).degraded, undefined),
);
t.test('a limit that the kernel lowered is shown, even on an unknown port', async (t) =>
  t.strictSame(sata(t, '1:0:0', { link2: { sata_spd_limit: '3.0 Gbps', hw_sata_spd_limit: '<unknown>' } }), {
    speed_gbps: 3,
    drive_max_speed_gbps: 6,
    kernel_limit_gbps: 3,
  }),
);
