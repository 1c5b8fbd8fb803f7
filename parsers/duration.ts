const MILLISECONDS = { y: 31_536_000_000, w: 604_800_000, d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000, ms: 1 };
const UNITS = Object.entries(MILLISECONDS);

/** Units in falling order, each at most once. */
export const DURATION = new RegExp(`^(?=.)${UNITS.map(([unit]) => `(?:(\\d+(?:\\.\\d+)?)${unit})?`).join('')}$`);

/** Seconds in a duration spelled as in Prometheus (`1h30m`, `200ms`), fractions allowed; undefined if it is none. */
export function parseDuration(text: string): number | undefined {
  const counts = DURATION.exec(text)?.slice(1);
  if (!counts) return undefined;
  const seconds = UNITS.reduce((sum, [, size], index) => sum + Number(counts[index] ?? 0) * size, 0) / 1000;
  return Number.isFinite(seconds) ? seconds : undefined;
}

/** The reverse of parseDuration, to the millisecond. */
export function formatDuration(seconds: number): string {
  let left = Math.round(seconds * 1000);
  let text = '';
  for (const [unit, size] of UNITS) {
    if (left < size || unit === 'y' || unit === 'w') continue;
    text += `${Math.floor(left / size)}${unit}`;
    left %= size;
  }
  return text || '0s';
}
