import type { SmartctlDocument } from '../document.js';
import { type Field, integer } from './lines.js';

/** A SAS or SCSI drive's identity and log pages. */
export function scsiPages(lines: string[], field: Field): SmartctlDocument {
  const log: NonNullable<SmartctlDocument['scsi_error_counter_log']> = {};
  let pending: number | undefined;
  for (const line of lines) {
    const [, row, retried, gigabytes, uncorrected] = COUNTERS.exec(line) ?? [];
    if (row === 'read' || row === 'write' || row === 'verify') {
      log[row] = {
        errors_corrected_by_rereads_rewrites: Number(retried),
        gigabytes_processed: gigabytes,
        total_uncorrected_errors: Number(uncorrected),
      };
    }
    pending ??= integer(/^Pending defect count: ?(\d+)/.exec(line)?.[1]);
  }
  const [vendor, product] = [field('vendor'), field('product')];
  return {
    scsi_vendor: vendor,
    scsi_product: product,
    scsi_model_name: vendor && product && `${vendor} ${product}`,
    scsi_revision: field('revision'),
    logical_unit_id: field('logical unit id'),
    scsi_grown_defect_list: integer(field('elements in grown defect list')),
    scsi_pending_defects: { count: pending },
    scsi_percentage_used_endurance_indicator: integer(
      field('percentage used endurance indicator', 'ss media used endurance indicator'),
    ),
    scsi_start_stop_cycle_counter: { accumulated_start_stop_cycles: integer(field('accumulated start-stop cycles')) },
    power_on_time: {
      hours: integer(
        field('accumulated power on time, hours')?.replace('minutes ', '').split(':')[0] ??
          field('number of hours powered up')?.split(/[.,]/)[0],
      ),
    },
    temperature: {
      current: integer(field('current drive temperature')),
      drive_trip: integer(field('drive trip temperature')),
    },
    ...(Object.keys(log).length > 0 && { scsi_error_counter_log: log }),
  };
}

const COUNTERS = /^(read|write|verify): \d+ \d+ (\d+) \d+ \d+ (\d+[.,]\d+) (\d+)$/;
