import { parseListenAddress, type Settings } from '../../config/settings.js';
import type { ReadingEvent } from '../analysis/reading.js';
import { readingEvent } from '../analysis/reading.js';
import { observeReads } from '../analysis/reads.js';
import { newHostState } from '../analysis/state.js';
import { createRecorder } from '../export/record.js';
import { statusText, worstFirst } from '../export/table.js';
import { vendorLogHistory } from '../host/nvme-vendor.js';
import { createReader } from '../host/reader.js';
import { policyOf } from '../policy.js';
import { createRounds } from '../rounds.js';
import { loadState } from '../store/state-file.js';

/** Prints this host's drives. The exit code is that of a Nagios plugin. */
export async function status(settings: Settings, options: { json?: boolean; drive?: string }): Promise<number> {
  const readings = (await askDaemon(settings)) ?? (await readOnce(settings));
  if (options.json) for (const reading of readings) console.log(JSON.stringify(reading));
  else console.log(readings.length > 0 ? statusText(readings) : 'No drives were found.');
  return exitCode(readings);
}

function exitCode(readings: ReadingEvent[]): number {
  const has = (level: string): boolean => readings.some(({ health }) => health.level === level);
  if (has('critical')) return 2;
  if (has('warning')) return 1;
  // A virtual or sleeping disk beside healthy drives is no reason to doubt the host.
  const blind = readings.some(({ state }) => state === 'unreadable') || !(has('ok') || has('watch'));
  return blind ? 3 : 0;
}

async function askDaemon(settings: Settings): Promise<ReadingEvent[] | undefined> {
  for (const address of settings['web.listen-address']) {
    const { host, port } = parseListenAddress(address);
    const name = !host || host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
    const url = `http://${name.includes(':') ? `[${name}]` : name}:${port}/api/v1/drives`;
    const answer = await fetch(url, { signal: AbortSignal.timeout(5000), redirect: 'error' })
      .then((response) => response.json() as Promise<{ drives?: ReadingEvent[] }>)
      .catch(() => undefined);
    if (Array.isArray(answer?.drives)) return answer.drives;
  }
  return undefined;
}

/** Stored state gives the read its history; nothing is written back. */
async function readOnce(settings: Settings): Promise<ReadingEvent[]> {
  const { drives: stored, memory } = await loadState(settings['state.dir']).catch(() => ({ drives: [], memory: {} }));
  const state = newHostState(settings['host.name'], stored, memory, policyOf(settings));
  for (const drive of stored) drive.latency = { ...drive.latency, episode: undefined, present: undefined };
  const notices = new Set<string>();
  const reader = createReader(settings, (_, message) => notices.add(message), ...vendorLogHistory(stored));
  await createRounds(settings, reader, state, (reads) => observeReads(state, reads, Date.now() / 1000))();
  reader.stop();
  for (const message of notices) console.error(message);
  const record = createRecorder(settings['host.name'], settings.label);
  const now = Date.now() / 1000;
  return worstFirst([...state.drives.values()].map((drive) => record(readingEvent(drive, now), now)));
}
