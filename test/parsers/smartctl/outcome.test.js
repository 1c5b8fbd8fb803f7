import fc from 'fast-check';
import t from 'tap';
import { readSmartctl, smartctlOutcome } from '#parsers/smartctl/outcome';

const healthy = {
  json_format_version: [1, 0],
  smartctl: { exit_status: 0, messages: [{ string: 'a note', severity: 'warning' }] },
  device: { name: '/dev/sda', protocol: 'ATA' },
  model_name: 'ACME 2.5" {S4}',
  serial_number: ' A1 ',
  wwn: { naa: 5, oui: 0xc50, id: 0xabc },
  rotation_rate: 0,
  user_capacity: { bytes: 480e9 },
  ata_smart_attributes: { table: [{ id: 5, name: 'Reallocated_Sector_Ct', raw: { value: 9, string: '9' } }] },
  ata_device_statistics: { pages: [{ number: 5, table: [{ offset: 8, value: 30 }] }] },
};
const failure = (status, string, severity = 'error') => ({
  smartctl: { exit_status: status, messages: [{ string, severity }] },
});

t.test('a reply is read whatever its exit status, and a missing verdict is not a failure', async (t) => {
  for (const status of [0, 4, 32, 64, 192]) {
    const { identity, values } = smartctlOutcome({ ...healthy, smartctl: { exit_status: status } }).reading;
    t.strictSame(values, { reallocated_sectors: 9, temperature_celsius: 30 });
    t.match(identity, { media: 'ssd', serial: /^A1$/, wwn: '5000c50000000abc', capacity_bytes: 480e9 });
  }
});

t.test('junk around the JSON changes nothing', async (t) => {
  const text = `\ufeffwarning {odd} {"a" b} {"b":1}\r\n${JSON.stringify(healthy, null, 2)}\r\n} bye`;
  t.strictSame(readSmartctl(text), smartctlOutcome(healthy));
});

t.test('output without a document says why', async (t) => {
  t.match(readSmartctl(''), { state: 'unreadable', reason: /printed nothing/ });
  t.match(readSmartctl('smartctl 6.6\nUNRECOGNIZED OPTION: json'), { state: 'unreadable', reason: /7\.0 or later/ });
  t.match(readSmartctl(JSON.stringify(healthy).slice(0, -9)), { state: 'unreadable', reason: /cut short/ });
});

t.test('a sleeping disk is in standby', async (t) => {
  for (const mode of ['STANDBY', 'SLEEP', 'STANDBY (OS)', 'STANDBY BY COMMAND']) {
    t.strictSame(smartctlOutcome(failure(2, `Device is in ${mode} mode, exit(2)`, 'information')), {
      state: 'standby',
    });
  }
});

t.test('a reply without health data gives the cause and the way out', async (t) => {
  const ata = { device: { name: '/dev/sdb', protocol: 'ATA' }, model_name: 'ACME' };
  const scsi = { device: { protocol: 'SCSI' }, smart_status: { passed: true }, temperature: { current: 0 } };
  for (const [document, state, reason] of [
    [failure(2, 'Smartctl open device: /dev/sda failed: Permission denied'), 'unreadable', /Run as root/],
    [failure(2, 'open failed: Resource temporarily unavailable'), 'unreadable', /temporarily unavailable/],
    [failure(1, '/dev/sdb: Unknown USB bridge [0x0951:0x1666]'), 'unsupported', /;sat/],
    [failure(2, "DELL or MegaRaid controller, please try adding '-d megaraid,N'"), 'unsupported', /;megaraid,0/],
    [{ ...ata, smart_support: { available: true, enabled: false } }, 'unsupported', /--smart=on \/dev\/sdb/],
    [{ ...ata, smart_support: { available: false } }, 'unsupported', /no SMART/],
    [{ ...ata, smartctl: { exit_status: 4 } }, 'unreadable', /no health data/],
    [{ ...ata, smartctl: { argv: ['smartctl', '-i'] } }, 'unreadable', /not asked/],
    [{ ...scsi, model_name: 'HP LOGICAL VOLUME' }, 'unsupported', /RAID volume/],
    [{ ...scsi, model_name: '', smart_status: { passed: false } }, 'unreadable', /did not answer/],
  ]) {
    t.match(smartctlOutcome(document), { state, reason }, String(reason));
  }
  t.equal(smartctlOutcome(ata).identity.model, 'ACME');
});

t.test('any value in any field gives an outcome with finite numbers', async (t) => {
  const paths = (node) =>
    typeof node === 'object'
      ? Object.entries(node).flatMap(([key, child]) => [[key], ...paths(child).map((path) => [key, ...path])])
      : [];
  const survives = fc.property(fc.constantFrom(...paths(healthy)), fc.jsonValue(), (path, junk) => {
    const document = structuredClone(healthy);
    path.slice(0, -1).reduce((node, key) => node[key], document)[path.at(-1)] = junk;
    const { reading } = readSmartctl(JSON.stringify(document));
    return Object.values(reading.values).every(Number.isFinite);
  });
  t.doesNotThrow(() => fc.assert(survives, { seed: 1, numRuns: 1000 }));
});
