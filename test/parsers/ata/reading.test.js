import t from 'tap';
import { smartctlOutcome } from '#parsers/smartctl/outcome';

const attribute = (id, name, value, string = String(value)) => ({ id, name, raw: { value, string } });
const page = (number, rows) => ({
  number,
  table: Object.entries(rows).map(([offset, value]) => ({ offset: Number(offset), value, flags: { valid: true } })),
});
const read = (table, pages = [], rest = {}) =>
  smartctlOutcome({
    smart_status: { passed: true },
    ata_smart_attributes: { table },
    ata_device_statistics: { pages },
    ...rest,
  }).reading;

t.test('packed raw values are decoded, whether or not smartctl did', async (t) => {
  for (const [key, expected, ...row] of [
    ['temperature_celsius', 36, 194, 'Temperature_Celsius', 240518299684, '36 (Min/Max 2/56)'],
    ['temperature_celsius', 36, 194, 'Temperature_Celsius', 240518299684],
    ['temperature_celsius', 35.5, 194, 'Temperature_Celsius_x10', 355, '35.5'],
    ['command_timeouts', 1, 188, 'Command_Timeout', 4295032833],
    ['command_timeouts', 3, 188, 'Command_Timeout', 4295098371, '1 2 3'],
    ['power_on_hours', 182, 9, 'Power_On_Hours_and_Msec', 2364879 * 2 ** 32 + 182, '182h+39m+24.879s'],
    ['power_on_hours', 182, 9, 'Power_On_Hours', 5000 * 2 ** 32 + 182],
    ['power_on_hours', 2, 9, 'Power_On_Minutes', 150, '2h+30m'],
    ['reallocated_sectors', 7, 5, 'Reallocated_Sector_Ct', 131079, '7 (0 2)'],
    ['crc_errors', 0, 199, 'UDMA_CRC_Error_Count', 0],
  ]) {
    t.equal(read([attribute(...row)]).values[key], expected, row.join(' '));
  }
});

t.test('what is impossible, means something else or has no known unit is left out', async (t) => {
  for (const row of [
    [194, 'Temperature_Celsius', 0],
    [9, 'Power_On_Hours', 4661094],
    [196, 'Reallocated_Event_Count', 65535],
    [187, 'Reported_Uncorrect', 3 * 65536],
    [198, 'Offline_Uncorrectable', 2 ** 32 - 1],
    [197, 'Current_Pending_ECC_Cnt', 1],
    [199, 'Write_Sectors_Tot_Ct', 90210],
    [241, 'Total_LBAs_Written', 99099],
    [1, 'Raw_Read_Error_Rate', 192564600],
  ]) {
    t.strictSame(read([attribute(...row)]).values, { smart_passed: true }, row.join(' '));
  }
});

t.test('the next source stands in for an implausible one, and is named', async (t) => {
  const airflow = attribute(190, 'Airflow_Temperature_Cel', 30);
  t.equal(read([airflow, attribute(194, 'Temperature_Celsius', 33)]).sources.temperature_celsius, 'attribute 194');
  t.equal(read([airflow, attribute(194, 'Temperature_Celsius', 0)]).sources.temperature_celsius, 'attribute 190');
});

t.test('device statistics give bytes, wear and the rated temperature', async (t) => {
  const pages = [page(1, { 24: 1e9, 32: 1e6 }), null, page(5, { 88: 70 }), page(7, { 8: 12 })];
  const { values, sources, details } = read([], pages, { logical_block_size: 4096 });
  t.strictSame(values, { wear_used_percent: 12, host_written_bytes: 4096e9, smart_passed: true });
  t.equal(sources.host_written_bytes, 'device statistics page 1, offset 24, 4096 bytes a count');
  t.strictSame(details, { temperature_warning_celsius: 70 });
});

t.test('device statistics are believed only where the drive does not contradict them', async (t) => {
  const gibibytes = [attribute(241, 'Total_LBAs_Written', 5000)];
  const sectors = 5000 * 2 ** 21;
  t.equal(read(gibibytes, [page(1, { 24: sectors })]).values.host_written_bytes, 5000 * 2 ** 30);
  t.equal(read(gibibytes, [page(1, { 24: sectors % 2 ** 32 })]).values.host_written_bytes, undefined, 'wrapped');
  t.equal(read([], [page(1, { 24: 5000, 32: 8e6 })]).values.host_written_bytes, undefined, 'another unit');
  t.equal(read([], [page(7, { 8: 255 })]).values.wear_used_percent, undefined, 'a sentinel');
  const small = { user_capacity: { bytes: 128e9 } };
  t.equal(read([], [page(1, { 24: 2e13 })], small).values.host_written_bytes, undefined, '10 PB on 128 GB');
});

t.test('only attributes that fail now are listed', async (t) => {
  const { details } = read([
    { ...attribute(5, 'Reallocated_Sector_Ct', 900), when_failed: 'now', flags: { prefailure: true } },
    { ...attribute(190, 'Airflow_Temperature_Cel', 30), when_failed: 'past' },
  ]);
  t.strictSame(details.failing_attributes, [{ id: 5, name: 'Reallocated_Sector_Ct', prefailure: true }]);
});
