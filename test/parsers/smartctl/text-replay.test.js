// The real smartctl prints one made-up drive as JSON and as text. The device "-" replays commands from stdin.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import t from 'tap';
import { readSmartctl } from '#parsers/smartctl/outcome';

const SMARTCTL = '/usr/sbin/smartctl';
const needsTool = { skip: existsSync(SMARTCTL) ? false : 'smartctl is not installed' };
const smartctl = (input, ...args) => spawnSync(SMARTCTL, [...args, '-'], { input, encoding: 'utf8' }).stdout;
const RAW = {
  5: 24,
  9: 17_520,
  12: 31,
  187: 2,
  188: 0x1_0002_0003,
  194: 0x2d_0012_001f,
  197: 8,
  199: 5,
  233: 0,
  241: 9_876_543,
  242: 1_234_567,
};

function identify(model, rotation) {
  const data = Buffer.alloc(512);
  const text = (value, word, length) =>
    Buffer.from(value.padEnd(length))
      .swap16()
      .copy(data, word * 2);
  text('SERIAL1', 10, 20);
  text('FW1', 23, 8);
  text(model, 27, 40);
  const words = {
    49: 0x200,
    61: 0xfff,
    76: 14,
    77: 4,
    80: 0x3f0,
    82: 1,
    83: 0x4400,
    84: 0x4100,
    85: 1,
    87: 0x4100,
    101: 0x6fc8,
    108: 0x55cd,
    111: 7,
    217: rotation,
    222: 0x107f,
  };
  for (const [word, value] of Object.entries(words)) data.writeUInt16LE(value, word * 2);
  return data;
}

function table(write) {
  const data = Buffer.alloc(512);
  data[0] = 16;
  for (const [index, [id, raw]] of Object.entries(RAW).entries()) {
    data[2 + index * 12] = Number(id);
    write(data.subarray(3 + index * 12), raw, Number(id));
  }
  data[511] = -data.reduce((sum, byte) => sum + byte);
  return data;
}

function command(name, data, result = '0') {
  const call = `REPORT-IOCTL: Device=/dev/sda Command=${name}`;
  const rows = (data?.toString('hex').match(/.{32}/g) ?? []).map((row, index) => {
    const range = [index * 16, index * 16 + 15].map((offset) => String(offset).padStart(3, '0')).join('-');
    return `${range}:${row.replace(/../g, ' $&')}\n`;
  });
  const dump = data ? `===== [${name}] DATA START (BASE-16) =====\n${rows.join('')}===== DATA END =====\n` : '';
  return `${call}\n${call} returned ${result}\n${dump}`;
}

function drive(model, rotation) {
  const values = table((row, raw, id) => {
    row.set([0x33, 0, id === 5 ? 9 : 97, 9]);
    row.writeUIntLE(raw, 4, 6);
  });
  return [
    command('IDENTIFY DEVICE', identify(model, rotation)),
    command('SMART READ ATTRIBUTE VALUES', values),
    command(
      'SMART READ ATTRIBUTE THRESHOLDS',
      table((row, _raw, id) => row.set([id === 5 ? 10 : 0])),
    ),
    command('SMART STATUS CHECK'),
  ].join('');
}

t.test('text in either layout gives the same reading as JSON', needsTool, async (t) => {
  for (const [model, rotation] of [
    ['INTEL SSDSC2KB960G8', 1],
    ['Samsung SSD 860 EVO 1TB', 1],
    ['KINGSTON SV300S37A120G', 1],
    ['Micron_5300_MTFDDAK960TDS', 1],
    ['ST4000DM000-1F2168', 5900],
    ['WDC WD40EFRX-68N32N0', 5400],
    ['ACME UNKNOWN', 1],
  ]) {
    const read = (...args) => readSmartctl(smartctl(drive(model, rotation), '-i', '-H', '-A', ...args));
    const json = read('--json');
    const link = { speed_gbps: 3, drive_max_speed_gbps: 6 };
    t.has(json.reading, { identity: { model }, values: { power_on_hours: 17_520 }, details: { link } });
    for (const layout of ['old', 'brief']) t.strictSame(read('-f', layout), json, `${model}, ${layout}`);
  }
});

t.test('a drive that does not answer gives the cause, in text too', needsTool, async (t) => {
  const dead = ['IDENTIFY DEVICE', 'IDENTIFY PACKET DEVICE'].map((name) => command(name, undefined, '-1 errno=5'));
  t.match(readSmartctl(smartctl(dead.join(''), '-i', '-H', '-A')), {
    state: 'unreadable',
    reason: /Read Device Identity failed.*Check the connection/,
  });
});
