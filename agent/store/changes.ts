import { createHash } from 'node:crypto';
import type { Drive, HostMemory } from '../analysis/state.js';
import type { Entry, Parcel } from './entry.js';
import { encodeFrame } from './frames.js';

/** The part of the host's state that is stored. */
export interface Stored {
  drives: Map<string, Drive>;
  memory: HostMemory;
  positions: Record<string, number>;
  sequence: number;
}

/** Gives the function that encodes a parcel together with all that changed in the state since the one before. */
export function trackChanges(stored: Stored): (parcel: Parcel) => Buffer {
  const written = new Map([...stored.drives.keys()].map((id) => [id, '']));
  const histories = new WeakMap<Drive, string>();
  return (parcel) => {
    const changed: string[] = [];
    for (const [id, drive] of stored.drives) {
      // History and baseline are large and lose little in a crash, so they mostly wait for the next snapshot.
      const news = JSON.stringify([drive.history?.events.at(-1), drive.history?.date, drive.history?.failure]);
      const history = histories.get(drive) === news ? undefined : drive.history;
      histories.set(drive, news);
      const json = JSON.stringify({
        ...drive,
        history,
        latency: { ...drive.latency, baseline: undefined, present: undefined },
      });
      const digest = createHash('sha1').update(json).digest('base64');
      if (written.get(id) !== digest) changed.push(`${JSON.stringify(id)}:${json}`);
      written.set(id, digest);
    }
    for (const id of written.keys())
      if (!stored.drives.has(id) && written.delete(id)) changed.push(`${JSON.stringify(id)}:null`);
    const rest = JSON.stringify({ ...parcel, memory: stored.memory, positions: stored.positions });
    return encodeFrame(`${rest.slice(0, -1)},"drives":{${changed.join(',')}}}`);
  };
}

/** The whole state, with a frame for each drive, so that damage to one spares the rest. */
export function encodeSnapshot({ drives, memory, positions, sequence }: Stored): Buffer {
  const entries: Entry[] = [
    { sequence, memory, positions },
    ...[...drives].map(([id, drive]) => ({ sequence, drives: { [id]: drive } })),
  ];
  return Buffer.concat(entries.map((entry) => encodeFrame(JSON.stringify(entry))));
}

export function applyEntry(stored: Stored, entry: Entry): void {
  stored.sequence = Math.max(stored.sequence, entry.sequence);
  stored.memory = entry.memory ?? stored.memory;
  stored.positions = entry.positions ?? stored.positions;
  for (const [id, drive] of Object.entries(entry.drives ?? {})) {
    const before = stored.drives.get(id);
    if (drive) stored.drives.set(id, withSlowParts(drive, before));
    else stored.drives.delete(id);
  }
}

/** Gives a drive the history and baseline of an earlier copy, where it has none. */
export function withSlowParts(drive: Drive, before: Drive | undefined): Drive {
  drive.history ??= before?.history;
  drive.latency.baseline ??= before?.latency.baseline;
  return drive;
}
