import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Drive, HostMemory } from '../analysis/state.js';

const VERSION = 1;

export interface Stored {
  drives: Drive[];
  memory: HostMemory;
}

/** What a state folder holds; nothing where it is new. */
export async function loadState(folder: string): Promise<Stored> {
  const file = join(folder, 'state.json');
  const text = await readFile(file, 'utf8').catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
  });
  if (text === undefined) return { drives: [], memory: {} };
  const { version, ...stored } = JSON.parse(text) as { version: number } & Stored;
  if (version !== VERSION) throw new Error(`${file} has format ${version}, and this release reads ${VERSION}`);
  return stored;
}

/** Replaces the stored state in one step. */
export async function saveState(folder: string, stored: Stored): Promise<void> {
  const file = join(folder, 'state.json');
  const text = JSON.stringify({ version: VERSION, ...stored });
  await mkdir(folder, { recursive: true });
  await writeFile(`${file}.new`, text, { flush: true });
  await rename(`${file}.new`, file);
}
