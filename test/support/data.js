import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const root = process.env.DRIVE_TEST_DATA;

/** tap options for a test that reads real drives' data: it is skipped, and says why, where there is none. */
export const needsData = { skip: root ? false : 'DRIVE_TEST_DATA is not set' };

/** The path of a file or folder in the data. */
export function dataPath(...parts) {
  return resolve(root, ...parts);
}

/** Every file of one folder in the data, as `{ name, path, text }`. */
export function dataFiles(folder) {
  return readdirSync(dataPath(folder)).map((name) => {
    const path = join(dataPath(folder), name);
    return { name, path, text: readFileSync(path, 'utf8') };
  });
}
