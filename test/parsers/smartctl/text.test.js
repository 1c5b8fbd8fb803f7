import fc from 'fast-check';
import t from 'tap';
import { readReport } from '#parsers/report';
import { integer } from '#parsers/smartctl/text/lines';

const OLD = '  5 Reallocated_Sector_Ct 0x0033 100 100 010 Pre-fail Always - 24';
const BRIEF = '> 5 Reallocated_Sector_Ct PO--CK 100 100 --- - 24';

t.test('a row is read in either layout, quoted or not', async (t) => {
  for (const row of [OLD, BRIEF]) t.equal(readReport(row).reading.values.reallocated_sectors, 24);
});

t.test('two drives in one file are refused', async (t) => {
  t.match(readReport(`Serial Number: A\n${OLD}\nSerial Number: B\n${OLD}`), { error: /2 reports/ });
});

t.test('the log of nvme-cli is read, also in Fahrenheit', async (t) => {
  const { values } = readReport('critical_warning : 0\ntemperature : 95 °F (308 K)\npower_on_hours : 1,234').reading;
  t.match(values, { temperature_celsius: 35, power_on_hours: 1234 });
});

t.test('a SAS error log is read', async (t) => {
  const { values } = readReport('SMART Health Status: OK\nread: 9 0 2 11 0 1,500 3').reading;
  t.match(values, { host_read_bytes: 1.5e9, corrected_errors: 2, uncorrectable_errors: 3 });
});

t.test('any digit separator gives the same number', async (t) => {
  const separators = fc.constantFrom('', ',', '.', ' ', '\u202f', "'", 'Â ', 'â€¯');
  const same = (n, mark) => integer(`${n.toLocaleString('en-US').replaceAll(',', mark)} [1.00 TB]`) === n;
  t.doesNotThrow(() => fc.assert(fc.property(fc.maxSafeNat(), separators, same), { seed: 1 }));
});

t.test('a raw value printed as three words is rebuilt', async (t) => {
  const { values } = readReport('188 Command_Timeout -O--CK 100 100 000 - 0 0 7').reading;
  t.equal(values.command_timeouts, 7);
});
