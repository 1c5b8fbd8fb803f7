import { conform } from '../json.js';

/** The standard health log (page 0x02), however it was read. The names are smartctl's. */
export interface HealthLog {
  critical_warning?: number;
  /** In °C. */
  temperature?: number;
  available_spare?: number;
  available_spare_threshold?: number;
  percentage_used?: number;
  /** Of 512,000 bytes, whatever the sector size. */
  data_units_read?: number;
  data_units_written?: number;
  power_cycles?: number;
  power_on_hours?: number;
  unsafe_shutdowns?: number;
  media_errors?: number;
}

export const HEALTH_PAGE_BYTES = 512;

/** The raw page; undefined if it has the wrong length, or is blank as from a controller that is gone. */
export function parseHealthPage(bytes: Uint8Array): HealthLog | undefined {
  if (bytes.length !== HEALTH_PAGE_BYTES || bytes.every((byte) => byte === bytes[0])) return undefined;
  const page = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const counter = (offset: number): number =>
    Number(page.getBigUint64(offset, true) + (page.getBigUint64(offset + 8, true) << 64n));
  return {
    critical_warning: page.getUint8(0),
    temperature: fromKelvin(page.getUint16(1, true)),
    available_spare: page.getUint8(3),
    available_spare_threshold: page.getUint8(4),
    percentage_used: page.getUint8(5),
    data_units_read: counter(32),
    data_units_written: counter(48),
    power_cycles: counter(112),
    power_on_hours: counter(128),
    unsafe_shutdowns: counter(144),
    media_errors: counter(160),
  };
}

/** The parsed output of `nvme smart-log -o json`, of any version; undefined for anything else. */
export function parseHealthJson(json: unknown): HealthLog | undefined {
  const log = conform(SMART_LOG, json);
  if (log?.avail_spare === undefined && log?.percent_used === undefined) return undefined;
  // Verbose output, and all output of 2.11 and 2.12, spells the warning out as an object.
  const spelledOut = conform({ critical_warning: { value: 'number' } } as const, json)?.critical_warning;
  return {
    critical_warning: log.critical_warning ?? spelledOut?.value,
    temperature: fromKelvin(log.temperature),
    available_spare: log.avail_spare,
    available_spare_threshold: log.spare_thresh,
    percentage_used: log.percent_used,
    data_units_read: log.data_units_read,
    data_units_written: log.data_units_written,
    power_cycles: log.power_cycles,
    power_on_hours: log.power_on_hours,
    unsafe_shutdowns: log.unsafe_shutdowns,
    media_errors: log.media_errors,
  };
}

/** 0 K means that the drive reports no temperature. */
export function fromKelvin(kelvin: number | undefined): number | undefined {
  return kelvin ? kelvin - 273 : undefined;
}

const SMART_LOG = {
  critical_warning: 'number',
  temperature: 'number',
  avail_spare: 'number',
  spare_thresh: 'number',
  percent_used: 'number',
  data_units_read: 'number',
  data_units_written: 'number',
  power_cycles: 'number',
  power_on_hours: 'number',
  unsafe_shutdowns: 'number',
  media_errors: 'number',
} as const;
