/** The analysis counts time in seconds; a moment is seconds since the epoch. */
export const MINUTE = 60;
export const HOUR = 3600;
export const DAY = 86400;

export function timestamp(moment: number): string {
  return new Date(Math.round(moment * 1000)).toISOString();
}

/** The UTC day of a moment, as `2026-12-21`. */
export function dateOf(moment: number): string {
  return timestamp(moment).slice(0, 10);
}
