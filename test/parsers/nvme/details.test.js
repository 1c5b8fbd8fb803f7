import fc from 'fast-check';
import t from 'tap';
import { parseHealthPage } from '#parsers/nvme/health';
import { nvmeReading } from '#parsers/nvme/reading';
import { readReport } from '#parsers/report';

const thermal = { thermal_transitions: { 1: 3, 2: 1 }, thermal_seconds: { 1: 1474, 2: 20 } };
const plain = {
  error_log_entries: 212,
  read_commands: 5000,
  write_commands: 7000,
  busy_seconds: 32_844 * 60,
  warning_temperature_seconds: 300,
  critical_temperature_seconds: 120,
  sensors_celsius: { 1: 39, 3: 35 },
};
const alike = { num_err_log_entries: 212, controller_busy_time: 32_844, warning_temp_time: 5, critical_comp_time: 2 };
const ofText = (text) => readReport(text).reading.details.nvme;
const ofPage = (page) => nvmeReading(parseHealthPage(page) ?? {}).details.nvme;

t.test('the raw page gives the rest of the health log', async (t) => {
  const page = Buffer.alloc(512);
  const fields = {
    64: 5000,
    80: 7000,
    96: 32_844,
    176: 212,
    192: 5,
    196: 2,
    200: 312,
    204: 308,
    216: 3,
    220: 1,
    224: 1474,
    228: 20,
  };
  for (const [offset, value] of Object.entries(fields)) page.writeUInt32LE(value, Number(offset));
  t.strictSame(ofPage(page), { ...plain, ...thermal });
});

t.test("nvme-cli's JSON gives the same", async (t) => {
  const log = {
    ...alike,
    percent_used: 1,
    host_read_commands: '5000',
    host_write_commands: 7000,
    temperature_sensor_1: 312,
    temperature_sensor_3: 308,
    thm_temp1_trans_count: 3,
    thm_temp2_trans_count: 1,
    thm_temp1_total_time: 1474,
    thm_temp2_total_time: 20,
  };
  t.strictSame(ofText(JSON.stringify(log)), { ...plain, ...thermal });
});

t.test("smartctl's JSON keeps each sensor's number across a gap", async (t) => {
  const log = {
    ...alike,
    percentage_used: 1,
    host_reads: 5000,
    host_writes: 7000,
    temperature_sensors: [39, null, 35],
  };
  t.strictSame(ofText(JSON.stringify({ nvme_smart_health_information_log: log })), plain);
});

t.test("smartctl's text gives the same", async (t) => {
  const text = `SMART/Health Information (NVMe Log 0x02)
Critical Warning: 0x00
Host Read Commands: 5,000
Host Write Commands: 7,000
Controller Busy Time: 32,844
Error Information Log Entries: 212
Warning  Comp. Temperature Time: 5
Critical Comp. Temperature Time: 2
Temperature Sensor 1: 39 Celsius
Temperature Sensor 3: 95 °F (308 K)
Thermal Temp. 1 Transition Count: 3
Thermal Temp. 2 Transition Count: 1
Thermal Temp. 1 Total Time: 1474
Thermal Temp. 2 Total Time: 20`;
  t.strictSame(ofText(text), { ...plain, ...thermal });
});

t.test('no page gives an impossible detail', async (t) => {
  const possible = (bytes) => {
    const { sensors_celsius: sensors = {}, ...rest } = ofPage(bytes) ?? {};
    const counts = Object.values(rest).flatMap((value) => (typeof value === 'object' ? Object.values(value) : value));
    return (
      Object.values(sensors).every((celsius) => Math.abs(celsius) <= 125) &&
      counts.every((count) => Number.isSafeInteger(count) && count >= 0)
    );
  };
  t.doesNotThrow(() =>
    fc.assert(fc.property(fc.uint8Array({ minLength: 512, maxLength: 512 }), possible), { seed: 2 }),
  );
});
