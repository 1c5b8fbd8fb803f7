import { basename, join } from 'node:path';
import { applyEntry, type Stored } from './changes.js';
import type { Entry } from './entry.js';
import { readIfThere } from './files.js';
import { decodeFrames } from './frames.js';
import { FolderRefused } from './lock.js';
import { listSegments, type Segment, segmentsAfter } from './segments.js';

/** Of everything in the folder. Raise it with a migration whenever an earlier release could misread what is stored. */
export const FORMAT = 1;

export interface Loaded {
  stored: Stored;
  segments: Segment[];
  /** Files that were torn or corrupt, and the part of each that was sound. */
  damaged: { path: string; name: string; bytes: Buffer; sound: Buffer }[];
}

export const emptyState = (): Stored => ({ drives: new Map(), memory: {}, positions: {}, sequence: 0 });

/** What a state folder holds: its snapshot, and the changes spooled since. Writes nothing. */
export async function loadFolder(folder: string): Promise<Loaded> {
  await checkFormat(join(folder, 'format.json'));
  const loaded: Loaded = { stored: emptyState(), segments: await listSegments(join(folder, 'spool')), damaged: [] };
  await loadFile(loaded, join(folder, 'state'), -1);
  const covered = loaded.stored.sequence;
  for (const { path } of segmentsAfter(loaded.segments, covered)) await loadFile(loaded, path, covered);
  return loaded;
}

async function checkFormat(path: string): Promise<void> {
  const version = Number(/"version"\s*:\s*(\d+)/.exec(String(await readIfThere(path)))?.[1]);
  if (version > FORMAT) {
    throw new FolderRefused(
      `${path} says format ${version}, from a newer drivewatch; this one reads format ${FORMAT}. Upgrade it, or give it another state.dir.`,
    );
  }
}

async function loadFile({ stored, damaged }: Loaded, path: string, after: number): Promise<void> {
  const bytes = await readIfThere(path);
  if (!bytes) return;
  const frames: Buffer[] = [];
  for (const frame of decodeFrames<Entry>(bytes)) {
    if (frame.value.sequence > after) applyEntry(stored, frame.value);
    frames.push(frame.bytes);
  }
  const sound = Buffer.concat(frames);
  if (sound.length < bytes.length) damaged.push({ path, name: basename(path), bytes, sound });
}
