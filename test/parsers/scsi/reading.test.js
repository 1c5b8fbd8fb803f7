import t from 'tap';
import { smartctlOutcome } from '#parsers/smartctl/outcome';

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
