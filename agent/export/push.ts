import { gzipSync } from 'node:zlib';
import type { AgentRecord } from './record.js';

export interface Pusher {
  add(records: AgentRecord[]): void;
  stop(): Promise<void>;
}

const BATCH = 500;
const MOST_WAITING = 50_000;

/** Posts records as gzipped NDJSON, in order and at least once. */
export function startPusher(url: string, interval: number, onError: (message: string) => void): Pusher {
  const waiting: string[] = [];
  let sending: Promise<void> | undefined;
  const drain = async (): Promise<void> => {
    while (waiting.length > 0) {
      const batch = waiting.slice(0, BATCH);
      const response = await fetch(url, {
        method: 'POST',
        headers: { 'content-type': 'application/x-ndjson', 'content-encoding': 'gzip' },
        body: gzipSync(batch.join('')),
        redirect: 'error',
        signal: AbortSignal.timeout(10_000),
      });
      await response.arrayBuffer();
      if (!response.ok) throw new Error(`the receiver answered ${response.status}`);
      waiting.splice(0, batch.length);
    }
  };
  const flush = (): Promise<void> => {
    sending ??= drain()
      .catch((error: Error) => onError(`push.url: ${(error.cause as Error | undefined)?.message ?? error.message}`))
      .finally(() => {
        sending = undefined;
      });
    return sending;
  };
  const timer = setInterval(flush, interval * 1000);
  return {
    add(records) {
      if (waiting.length < MOST_WAITING) waiting.push(...records.map((record) => `${JSON.stringify(record)}\n`));
      else onError('push.url: too many records wait for the receiver; new ones are dropped');
      if (records.some(({ level }) => level === 'warn' || level === 'error')) void flush();
    },
    stop() {
      clearInterval(timer);
      return flush();
    },
  };
}
