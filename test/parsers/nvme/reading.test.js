import fc from 'fast-check';
import t from 'tap';
import { parseIdController } from '#parsers/nvme/controller';
import { parseHealthJson, parseHealthPage } from '#parsers/nvme/health';
import { nvmeReading } from '#parsers/nvme/reading';
import { smartctlOutcome } from '#parsers/smartctl/outcome';

const counters = {
  data_units_written: 2000,
  power_cycles: 7,
  power_on_hours: 1200,
  unsafe_shutdowns: 3,
  media_errors: 12,
};
const smartLog = {
  critical_warning: 4,
  temperature: 310,
  avail_spare: 98,
  spare_thresh: 10,
  percent_used: 3,
  ...counters,
};
const expected = {
  power_on_hours: 1200,
  power_cycles: 7,
  unsafe_shutdowns: 3,
  host_written_bytes: 1_024_000_000,
  temperature_celsius: 37,
  wear_used_percent: 3,
  spare_percent: 98,
  spare_threshold_percent: 10,
  uncorrectable_errors: 12,
  critical_warning: 4,
  smart_passed: false,
};
const valuesOf = (json) => nvmeReading(parseHealthJson(json)).values;

function healthPage() {
  const page = Buffer.alloc(520).subarray(8);
  page.set([4, 310 % 256, 1, 98, 10, 3]);
  for (const [offset, value] of Object.entries({ 48: 2000, 112: 7, 128: 1200, 144: 3, 160: 12 })) {
    page.writeUInt32LE(value, Number(offset));
  }
  return page;
}

t.test('the raw page, nvme-cli and smartctl give the same reading', async (t) => {
  const reading = { ...nvmeReading(parseHealthPage(healthPage())), details: {} };
  t.strictSame(reading.values, expected);
  t.strictSame(nvmeReading(parseHealthJson(smartLog)), reading);
  const log = { critical_warning: 4, temperature: 37, available_spare: 98, available_spare_threshold: 10 };
  const document = { nvme_smart_health_information_log: { ...log, percentage_used: 3, ...counters } };
  t.strictSame(smartctlOutcome(document).reading, reading);
});

t.test('every spelling that nvme-cli has used is read', async (t) => {
  for (const hours of ['1200', '1200.000000', '1,200', '1.200', '1\u202f200']) {
    t.strictSame(valuesOf({ ...smartLog, power_on_hours: hours, critical_warning: { value: 4 } }), expected, hours);
  }
});

t.test('what a drive does not report is absent, but a drive out of spares says 0', async (t) => {
  const blank = { critical_warning: 0, temperature: 0, avail_spare: 0, spare_thresh: 0, data_units_read: 0 };
  t.strictSame(valuesOf(blank), { critical_warning: 0, smart_passed: true });
  t.equal(valuesOf({ ...blank, critical_warning: 1 }).spare_percent, 0);
  t.equal(valuesOf({ ...blank, spare_thresh: 10 }).spare_percent, 0);
});

t.test('garbage at the top of a counter costs only that value', async (t) => {
  const page = healthPage();
  page[172] = 1;
  const { uncorrectable_errors: _, ...others } = expected;
  t.strictSame(nvmeReading(parseHealthPage(page)).values, others);
});

t.test('a short or blank page is no log', async (t) => {
  for (const page of [healthPage().subarray(1), Buffer.alloc(512), Buffer.alloc(512, 0xff)]) {
    t.equal(parseHealthPage(page), undefined);
  }
});

t.test('no page gives a negative count or an impossible temperature', async (t) => {
  const possible = (bytes) => {
    const { temperature_celsius: celsius = 20, ...rest } = nvmeReading(parseHealthPage(bytes) ?? {}).values;
    return Math.abs(celsius) <= 125 && Object.values(rest).every((value) => value >= 0 && value <= 1e19);
  };
  t.equal(
    fc.check(fc.property(fc.uint8Array({ minLength: 512, maxLength: 512 }), possible), { seed: 1 }).failed,
    false,
  );
});

t.test('id-ctrl gives a trimmed identity and limits in Celsius', async (t) => {
  t.strictSame(
    parseIdController({ vid: 4660, mn: 'ACME N1  ', sn: ' A1 ', fr: '  ', tnvmcap: '0', wctemp: 343, cctemp: 0 }),
    {
      identity: { protocol: 'nvme', media: 'ssd', model: 'ACME N1', serial: 'A1' },
      details: { temperature_warning_celsius: 70 },
      vendorId: 4660,
    },
  );
  t.equal(parseIdController({ error: 'no such device' }), undefined);
});
