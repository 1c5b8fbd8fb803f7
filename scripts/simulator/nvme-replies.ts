import type { SimulatedDrive } from './drives.js';

const KELVIN = 273;
const DATA_UNIT_BYTES = 512_000;
export const NVME_VENDOR_ID = 0x144d;

/** The drive's SMART / Health log (page 0x02), as `nvme get-log --raw-binary` writes it. */
export function nvmeLogPage(drive: SimulatedDrive): Buffer {
  const log = nvmeSmartLog(drive);
  const page = Buffer.alloc(512);
  page.writeUInt8(log.critical_warning, 0);
  page.writeUInt16LE(log.temperature, 1);
  page.set([log.avail_spare, log.spare_thresh, log.percent_used], 3);
  const counters = [
    log.data_units_read,
    log.data_units_written,
    log.host_read_commands,
    log.host_write_commands,
    log.controller_busy_time,
    log.power_cycles,
    log.power_on_hours,
    log.unsafe_shutdowns,
    log.media_errors,
    log.num_err_log_entries,
  ];
  for (const [index, count] of counters.entries()) page.writeBigUInt64LE(BigInt(count), 32 + 16 * index);
  return page;
}

/** The same log as `nvme smart-log -o json` prints it. The page has no way to leave a field out. */
export function nvmeSmartLog({ values }: SimulatedDrive) {
  const read = Math.ceil((values.host_read_bytes ?? 0) / DATA_UNIT_BYTES);
  const written = Math.ceil((values.host_written_bytes ?? 0) / DATA_UNIT_BYTES);
  return {
    critical_warning: values.critical_warning ?? 0,
    temperature: values.temperature_celsius === undefined ? 0 : values.temperature_celsius + KELVIN,
    avail_spare: values.spare_percent ?? 0,
    spare_thresh: values.spare_threshold_percent ?? 0,
    percent_used: Math.min(values.wear_used_percent ?? 0, 255),
    data_units_read: read,
    data_units_written: written,
    host_read_commands: read * 31,
    host_write_commands: written * 31,
    controller_busy_time: values.power_on_hours ?? 0,
    power_cycles: values.power_cycles ?? 0,
    power_on_hours: values.power_on_hours ?? 0,
    unsafe_shutdowns: values.unsafe_shutdowns ?? 0,
    media_errors: values.uncorrectable_errors ?? 0,
    num_err_log_entries: 0,
    warning_temp_time: 0,
    critical_comp_time: 0,
  };
}

/** What `nvme id-ctrl -o json` prints, padding included. */
export function nvmeIdentity(drive: SimulatedDrive): object {
  return {
    vid: NVME_VENDOR_ID,
    ssvid: NVME_VENDOR_ID,
    sn: drive.serial.padEnd(20),
    mn: drive.model.padEnd(40),
    fr: drive.firmware.padEnd(8),
    cmic: drive.multipath ? 3 : 0,
    ver: 0x10400,
    wctemp: 80 + KELVIN,
    cctemp: 83 + KELVIN,
    tnvmcap: drive.capacityBytes,
    unvmcap: 0,
    nn: drive.namespaces ?? 1,
  };
}
