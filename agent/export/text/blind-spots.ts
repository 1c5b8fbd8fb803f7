import { shortName } from '../../analysis/identity/info.js';
import type { ReadingEvent } from '../../analysis/reading.js';

/** Something that the agent cannot see on its host, as `/api/v1/drives` lists it. */
export interface BlindSpot {
  /** A fixed word for programs, such as `smartctl_missing`. */
  cause: string;
  /** One line: what is not seen, why, and how to mend that. */
  message: string;
  /** The drives that give no reading for this cause, by their short names. */
  devices?: string[];
}

/** Leaves out each drive's own reason where a blind spot gives it once for all. */
export function withoutSharedReasons(readings: ReadingEvent[], spots: BlindSpot[]): ReadingEvent[] {
  const explained = new Set(spots.flatMap(({ devices = [] }) => devices));
  return readings.map((reading) =>
    reading.state !== 'missing' && explained.has(shortName(reading.drive))
      ? { ...reading, reason: undefined }
      : reading,
  );
}
