import { createHash } from 'node:crypto';

const MOST_RETRY_AFTER_SECONDS = 3600;

/** Seconds to this host's next turn. Its name fixes its place in the interval, however many hosts start at once. */
export function untilTurn(host: string, interval: number, now: number): number {
  const place = (createHash('sha256').update(host).digest().readUInt32BE() / 2 ** 32) * interval;
  return interval - ((now - place) % interval);
}

/** Seconds to wait after so many failures in a row: about 1, 2, 4… up to about the push interval. */
export function backoff(failures: number, interval: number, random = Math.random()): number {
  const longest = Math.min(300, Math.max(5, interval));
  return Math.min(longest, 2 ** (failures - 1)) * (0.75 + random / 2);
}

/** The seconds that a Retry-After header asks for, as a number or a date; 0 if it says nothing usable. */
export function retryAfter(header: unknown, now: number): number {
  const text = String(header ?? '').trim();
  const seconds = /^\d+(\.\d+)?$/.test(text) ? Number(text) : Date.parse(text) / 1000 - now;
  return seconds > 0 ? Math.min(seconds, MOST_RETRY_AFTER_SECONDS) : 0;
}
