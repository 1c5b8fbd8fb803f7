/** What NVMe logs hold beyond the shared values. None of it is a symptom. */
export interface NvmeDetails {
  /** Grows with any rejected command, so it says nothing about the media. */
  error_log_entries?: number;
  read_commands?: number;
  write_commands?: number;
  busy_seconds?: number;
  warning_temperature_seconds?: number;
  critical_temperature_seconds?: number;
  /** By level of thermal management: 1 is light throttling, 2 is heavy. */
  thermal_transitions?: Numbered;
  thermal_seconds?: Numbered;
  /** By the sensor's number, from 1. */
  sensors_celsius?: Numbered;
  /** These three come from a vendor log. */
  throttle_events?: number;
  throttled?: boolean;
  bad_system_blocks?: number;
}

export type Numbered = Record<string, number>;

/** All ones means "not counted". */
export const MOST_32_BITS = 2 ** 32 - 2;

/** The count, unless it is a sentinel or garbage. */
export function count(value: number | undefined, most = MOST_32_BITS): number | undefined {
  return value !== undefined && value >= 0 && value <= most ? value : undefined;
}

/** The fields that are known; undefined if none is. */
export function known<Value>(fields: Record<string, Value | undefined>): Record<string, Value> | undefined {
  const entries = Object.entries(fields).filter((entry): entry is [string, Value] => entry[1] !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** A 128-bit counter. */
export function wideCounter(page: Uint8Array, offset: number): number {
  const view = new DataView(page.buffer, page.byteOffset, page.length);
  return Number(view.getBigUint64(offset, true) + (view.getBigUint64(offset + 8, true) << 64n));
}
