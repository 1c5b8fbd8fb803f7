import { setTimeout as sleep } from 'node:timers/promises';
import type { Parcel } from '../../store/entry.js';
import type { Store } from '../../store/store.js';
import { type SinkStats, VERSION } from '../metrics/agent-series.js';
import { type Answer, describe, excerpt, isTaken } from './answer.js';
import { countSamples } from './batch.js';
import type { Client, Reply } from './client.js';
import { createLossLog } from './loss-log.js';
import type { Batch, Protocol, Request } from './protocol.js';
import { backoff, retryAfter } from './timing.js';

export interface SinkOptions {
  /** Its setting, which is also its name in the store. */
  name: string;
  protocol: Protocol;
  client: Client;
  store: Store;
  stats: SinkStats;
  /** In seconds. */
  interval: number;
  say(level: 'info' | 'warn', message: string): void;
}

export interface Sink {
  /** Sends all that is in the store now. It does not cut a backoff short. */
  wake(): void;
  /** Tries one short last push. What is not delivered stays in the store. */
  stop(): Promise<void>;
}

const USER_AGENT = { 'user-agent': `drivewatch/${VERSION}` };
const NOT_FOUND = 404;
const TOO_LARGE = 413;
const FIRST_PARCELS = 8;
const MOST_PARCELS = 64;
const ITEMS_PER_READ = 10_000;
/** A batch is at fault once it is refused so many times in a row, with a check taken after each. */
const STRIKES = 3;
const SHORT_PAUSE_SECONDS = 0.01;
const LAST_PUSH_SECONDS = 2;

/** Delivers the store's parcels to one receiver: in order, one request at a time. */
export function createSink({ name, protocol, client, store, stats, interval, say }: SinkOptions): Sink {
  const [closing, closed] = [new AbortController(), new AbortController()];
  let running: Promise<void> | undefined;
  let wanted = false;
  let tooLargeBytes = Infinity;
  let failures = 0;
  const toldFailures = new Set<number>();
  /** The check that proved the last batch at fault. Until something else happens, one strike does for the next. */
  let provenBy: number | undefined;
  /** Seconds to wait after a batch was set aside. They pass before the next, so a stop does not count it twice. */
  let owedPause = 0;
  /**
   * Parcels up to this one may have arrived without our knowing: before a crash, or in a request whose answer was lost.
   * Delivery is in order, so the doubt ends with the first batch that the receiver takes.
   */
  let maybeSentUntil = store.stored.sequence;
  let drainingUntil = 0;
  const losses = createLossLog((message) => say('warn', `${name}: ${message}`));
  const pause = (seconds: number): Promise<void> => sleep(seconds * 1000, undefined, { signal: closing.signal });

  function wake(): void {
    wanted = true;
    running ??= run();
  }

  async function run(): Promise<void> {
    try {
      while (wanted) {
        wanted = false;
        await drain(store.stored.sequence);
      }
    } catch (error) {
      if (!closing.signal.aborted) {
        stats.failures++;
        say('warn', `${name}: ${(error as Error).message}. The next push tries again`);
      }
    }
    running = undefined;
  }

  async function drain(goal: number): Promise<void> {
    drainingUntil = goal;
    await store.settled();
    tooLargeBytes = Infinity;
    provenBy = undefined;
    for (let most = FIRST_PARCELS; ; ) {
      const parcels = (await store.read(name, most)).filter(({ sequence }) => sequence <= goal);
      closed.signal.throwIfAborted();
      const last = parcels.at(-1)?.sequence;
      if (last === undefined) break;
      for (const batch of protocol.batches(parcels, Date.now())) {
        store.advance(name, batch.sequence - 1);
        stats.waitingSince = batch.milliseconds / 1000;
        await deliver(batch);
      }
      store.advance(name, last);
      most = nextReadSize(parcels, most);
      // A stretch with nothing for this sink must not keep scrapes and reads waiting.
      await sleep(0);
    }
    stats.waitingSince = undefined;
    losses.remind();
  }

  async function deliver(batch: Batch): Promise<void> {
    if (owedPause > 0) await pause(owedPause);
    owedPause = 0;
    for (const part of await send(batch)) await deliver(part);
  }

  /** Ends when the batch is delivered or set aside, or gives the parts to send in its place. */
  async function send(batch: Batch): Promise<Batch[]> {
    const request = batch.encode();
    if (batch.count > 1 && request.body.length >= tooLargeBytes) return batch.split();
    for (let strikes = 0; ; ) {
      const answer = await post(request);
      if (isTaken(answer)) return accepted(batch, answer.body);
      if (!isRefusal(answer)) {
        strikes = 0;
        if (mayHaveArrived(answer)) maybeSentUntil = drainingUntil;
        await hold(answer);
        continue;
      }
      const { status } = answer;
      if (status === TOO_LARGE && batch.count > 1) {
        tooLargeBytes = request.body.length;
        return batch.split();
      }
      const parts = status === NOT_FOUND ? [] : (batch.parts?.() ?? []);
      if (parts.length <= 1 && batch.sequence <= maybeSentUntil && protocol.hasLater?.(answer.body)) return repeated();
      if (!protocol.checks) return setAside(batch, request, answer, backoff(1, interval));
      if (parts.length > 1) return parts;

      const checks = protocol.checks({ batch, request, status });
      // Once it is asked twice, or a balancer with one bad server of two would give each check to the good one.
      const taken = await firstTaken(checks, strikes === 1 ? 2 : 1);
      if (taken === undefined) {
        [strikes, tooLargeBytes] = [0, Infinity];
        await hold(answer, ', and takes nothing else either. Check the URL');
      } else if (provenBy !== undefined || ++strikes === STRIKES) {
        provenBy = taken;
        return setAside(batch, request, answer, SHORT_PAUSE_SECONDS);
      } else await pause(strikes === 1 ? backoff(1, interval) : SHORT_PAUSE_SECONDS);
    }
  }

  /** The index of the first check that the receiver takes, if it does so this many times in a row. */
  async function firstTaken(checks: Request[], times: number): Promise<number | undefined> {
    for (const [index, check] of checks.entries()) {
      if (index < Math.min(provenBy ?? 0, checks.length - 1) || !isTaken(await post(check))) continue;
      for (let time = 1; time < times; time++) if (!isTaken(await post(check))) return undefined;
      return index;
    }
    return undefined;
  }

  async function post({ url, headers, body }: Request): Promise<Answer> {
    closed.signal.throwIfAborted();
    const answer = await client
      .post(url, { ...headers, ...USER_AGENT }, body, closed.signal)
      .catch((error: Error) => error);
    closed.signal.throwIfAborted();
    return answer;
  }

  /** A redirect that was not followed says nothing against the batch. */
  function isRefusal(answer: Answer): answer is Reply {
    if (answer instanceof Error) return false;
    return answer.status === TOO_LARGE || (answer.status >= 400 && !protocol.retries(answer.status));
  }

  /** Waits out a failure that is not the batch's fault. */
  async function hold(answer: Answer, more = ''): Promise<void> {
    provenBy = undefined;
    stats.failures++;
    failures++;
    // An outage that turns into a wrong token needs another remedy, so each kind is told once.
    const kind = answer instanceof Error ? 0 : answer.status;
    if (!toldFailures.has(kind))
      say('warn', `${name}: ${describe(answer)}${more}. The data is kept, and sent when the receiver takes it`);
    toldFailures.add(kind);
    const asked = answer instanceof Error ? 0 : retryAfter(answer.headers['retry-after'], Date.now() / 1000);
    // Added, so that a fleet that is told one time does not come back at one time.
    await pause(asked + backoff(asked ? 1 : failures, interval));
  }

  function recovered(): void {
    if (failures > 0) say('info', `${name} answers again, and gets what was kept for it`);
    failures = 0;
    toldFailures.clear();
  }

  function accepted({ count }: Batch, body: string): [] {
    recovered();
    provenBy = undefined;
    maybeSentUntil = 0;
    const rejected = protocol.rejected?.(body);
    const refused = Math.min(count, rejected?.count ?? 0);
    stats.sent += count - refused;
    stats.refused += refused;
    if (refused < count) stats.succeededAt = Date.now() / 1000;
    if (rejected)
      losses.tell(refused, `the receiver dropped ${refused} of ${count} items: ${excerpt(rejected.message)}`);
    return [];
  }

  /** The receiver had the batch already, so nothing is lost. */
  function repeated(): [] {
    recovered();
    return [];
  }

  async function setAside({ count }: Batch, { file, body }: Request, answer: Reply, seconds: number): Promise<[]> {
    recovered();
    stats.refused += count;
    stats.setAside++;
    const path = await store.setAside(file, body);
    const fate = path ? `set aside as ${path}` : 'dropped, as the state folder cannot keep it';
    losses.tell(count, `${describe(answer)}. The batch of ${count} is ${fate}, and the rest goes on`);
    owedPause = seconds;
    return [];
  }

  return {
    wake,
    async stop() {
      wake();
      closing.abort();
      await Promise.race([running, sleep(LAST_PUSH_SECONDS * 1000, undefined, closed).catch(() => {})]);
      closed.abort();
      client.close();
      losses.flush();
    },
  };
}

/** A proxy answers 502 or 504 for a receiver that may yet store the request. */
function mayHaveArrived(answer: Answer): boolean {
  return answer instanceof Error || answer.status >= 500;
}

/** Parcels are decoded all at once, so fewer are read where they are large. */
function nextReadSize(parcels: Parcel[], most: number): number {
  let items = 1;
  for (const { records = [], samples } of parcels) items += records.length + (samples ? countSamples(samples) : 0);
  return Math.max(1, Math.min(MOST_PARCELS, most * 2, Math.floor((parcels.length * ITEMS_PER_READ) / items)));
}
