import t from 'tap';
import { readPcieLink } from '#agent/host/sysfs/link';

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
