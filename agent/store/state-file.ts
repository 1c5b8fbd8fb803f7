import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Drive } from '../analysis/state.js';

const VERSION = 1;

/** The drives that a state folder holds; none where it is new. */
export async function loadDrives(folder: string): Promise<Drive[]> {
  const file = join(folder, 'state.json');
  const text = await readFile(file, 'utf8').catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
  });
  if (text === undefined) return [];
  const { version, drives } = JSON.parse(text) as { version: number; drives: Drive[] };
  if (version !== VERSION) throw new Error(`${file} has format ${version}, and this release reads ${VERSION}`);
  return drives;
}

/** Replaces the stored state in one step. */
export async function saveDrives(folder: string, drives: Drive[]): Promise<void> {
  const file = join(folder, 'state.json');
  const text = JSON.stringify({ version: VERSION, drives });
  await mkdir(folder, { recursive: true });
  await writeFile(`${file}.new`, text, { flush: true });
  await rename(`${file}.new`, file);
}
