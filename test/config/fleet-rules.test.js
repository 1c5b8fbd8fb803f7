import { readFileSync } from 'node:fs';
import t from 'tap';
import { needsPromtool } from '../support/debian.js';
import { readRules, selector, series, testRules } from '../support/rules.js';

const ofDrive = (name, drive, values, labels) =>
  series(`drivewatch_${name}`, { drive, device: `sd${drive}`, ...labels }, values);
const info = (drive, values = '1x60', labels = {}) =>
  ofDrive('drive_info', drive, values, { model: 'M', firmware: '1', slot: `bay-${drive}`, ...labels });
const expect = (name, ...samples) => ({
  expr: name,
  eval_time: '60m',
  exp_samples: samples.map(([labels, value]) => ({
    labels: selector(name, { job: 'drivewatch', model: 'M', ...labels }),
    value,
  })),
});
const check = (t, input_series, ...promql_expr_test) => testRules(t, 'fleet', { input_series, promql_expr_test });

t.test('drives are counted once, also while one shows under two device names', needsPromtool(), async (t) => {
  const input = [
    ...[0, 1, 2, 3].flatMap((level) => [info(`${level}`), ofDrive('health_level', `${level}`, `${level}x60`)]),
    info('a', '1x57'),
    info('a', '_x59 1x1', { device: 'sdz', firmware: '2' }),
    ofDrive('drive_info', 'b', '1x60'),
  ];
  check(
    t,
    input,
    expect(
      'model_firmware_level:drivewatch_drives:count',
      ...['ok', 'watch', 'warning', 'critical'].map((level) => [{ firmware: '1', level }, 1]),
      [{ firmware: '2', level: 'unknown' }, 1],
      [{ model: 'unknown', level: 'unknown' }, 1],
    ),
  );
});

t.test('a symptom rate leaves out drives that do not report the symptom', needsPromtool(), async (t) => {
  const input = [
    ...[...'abcd'].map((drive) => info(drive)),
    ofDrive('reallocated_sectors_total', 'a', '9x60'),
    ofDrive('reallocated_sectors_total', 'b', '0x60'),
    ofDrive('pending_sectors', 'a', '0x60'),
    ofDrive('finding_level', 'a', '2x60', { code: 'reallocations_growing' }),
    ofDrive('finding_level', 'b', '0x60', { code: 'young' }),
  ];
  check(
    t,
    input,
    expect(
      'model_firmware_symptom:drivewatch_affected:ratio',
      [{ firmware: '1', symptom: 'reallocated_sectors' }, 0.5],
      [{ firmware: '1', symptom: 'pending_sectors' }, 0],
    ),
    expect('model_firmware_code:drivewatch_findings:ratio', [{ firmware: '1', code: 'reallocations_growing' }, 0.25]),
  );
});

t.test(
  'a swap counts against the old model; a rename, move, update, removal or silent host does not',
  needsPromtool(),
  async (t) => {
    const [before, after] = ['1x19 stale', '_x20 1x40'];
    const input = [
      [info('a', before), info('new', after, { model: 'N', slot: 'bay-a' })],
      [info('b', before), info('b', after, { device: 'sdz', firmware: '2' })],
      [info('c', before), info('c', after, { slot: 'bay-d' }), info('d', before), info('d', after, { slot: 'bay-c' })],
      [info('e', before), info('f', before, { instance: 'h2', slot: 'bay-a' })],
    ].flat();
    const years = ((6 * 10 + 3 * 21) * 120) / (365 * 86400);
    check(
      t,
      input,
      expect('model:drivewatch_replacements:count30d', [{}, 1], [{ model: 'N' }, 0]),
      expect('model:drivewatch_replacements_per_drive_year:ratio30d', [{}, 1 / years], [{ model: 'N' }, 0]),
    );
  },
);

t.test('each host weighs the same in the write imbalance of a model', needsPromtool(), async (t) => {
  const drive = (id, instance, value) => [
    info(id, '1x60', { instance }),
    ofDrive('write_imbalance_ratio', id, `${value}x60`, { instance }),
  ];
  const input = [drive('a', 'h1', 1), drive('b', 'h1', 1), drive('c', 'h2', 0.5)].flat();
  check(t, input, expect('model:drivewatch_write_imbalance:avg', [{}, 0.75]));
});

t.test('the header explains each series', async (t) => {
  const text = readFileSync(new URL('../../config/fleet.rules.yaml', import.meta.url), 'utf8');
  for (const { record } of readRules('fleet').groups[0].rules) t.ok(text.includes(`#   ${record} `), record);
});
