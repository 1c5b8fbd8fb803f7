import t from 'tap';
import { readReport } from '#parsers/report';
import { smartctlOutcome } from '#parsers/smartctl/outcome';
import { savedReports } from '#scripts/evaluate/corpus';
import { dataPath, needsData } from '../../support/data.js';

t.test('a SAS drive is read from its log pages, with either decimal mark', async (t) => {
  const row = (gigabytes, uncorrected) => ({
    gigabytes_processed: gigabytes,
    total_uncorrected_errors: uncorrected,
    total_errors_corrected: 3e9,
    errors_corrected_by_rereads_rewrites: 2,
  });
  const { identity, values, details } = smartctlOutcome({
    device: { protocol: 'SCSI' },
    scsi_vendor: 'ACME',
    scsi_model_name: 'ACME SAS1',
    logical_unit_id: '0x5000C500AABBCCDD',
    rotation_rate: 0,
    smart_status: { passed: false },
    temperature: { current: 31, drive_trip: 65 },
    scsi_grown_defect_list: 9,
    scsi_percentage_used_endurance_indicator: 4,
    scsi_error_counter_log: { read: row('3,641', 1), write: row('2124.590', 2), verify: row('0.000', 4) },
  }).reading;
  t.strictSame(identity, {
    protocol: 'scsi',
    media: 'ssd',
    vendor: 'ACME',
    model: 'ACME SAS1',
    wwn: '5000c500aabbccdd',
  });
  t.strictSame(values, {
    host_read_bytes: 3641e6,
    host_written_bytes: 2124590e6,
    temperature_celsius: 31,
    wear_used_percent: 4,
    reallocated_sectors: 9,
    uncorrectable_errors: 7,
    corrected_errors: 6,
    smart_passed: false,
  });
  t.strictSame(details, { temperature_critical_celsius: 65 });
});

t.test('the environmental report gives the temperature where the temperature log does not', async (t) => {
  const json = {
    device: { protocol: 'SCSI' },
    scsi_grown_defect_list: 0,
    scsi_environmental_reports: { temperature_1: { current: 41 } },
  };
  t.equal(smartctlOutcome(json).reading.values.temperature_celsius, 41);
});

t.test('the wording of smartctl 5 is read', async (t) => {
  const text = 'Device: ACME S15 Version: 0002\nSMART Health Status: OK\nCurrent start stop count: 12 times';
  t.has(readReport(text).reading, { identity: { model: 'ACME S15', firmware: '0002' }, values: { power_cycles: 12 } });
});

t.test('every value that a real SAS report offers is read', needsData, async (t) => {
  const offers = {
    reallocated_sectors: /grown.defect.list"?: ?\d/,
    pending_sectors: /pending.defect/i,
    uncorrectable_errors: /error.counter.log[:"]/i,
    corrected_errors: /error.counter.log[:"]/i,
    host_read_bytes: /error.counter.log[:"]/i,
    host_written_bytes: /gigabytes_processed|^write:.* [1-9]\d*[.,]\d+ /m,
    wear_used_percent: /endurance/,
    power_cycles: /accumulated.start.stop/i,
    power_on_hours: /power.on.time|powered up/,
    temperature_celsius: /Drive Temperature: +[1-9]|"temperature"/,
  };
  const reports = [...savedReports(dataPath())].filter(({ text }) => /grown.defect|error.counter.log[:"]/i.test(text));
  const missed = reports.flatMap(({ name, text }) => {
    const { values = {} } = readReport(text).reading ?? {};
    return Object.keys(offers).flatMap((key) => (offers[key].test(text) && !(key in values) ? `${name}: ${key}` : []));
  });
  t.ok(reports.length > 30);
  t.strictSame(missed, []);
});
