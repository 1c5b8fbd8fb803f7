import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeTree } from './contents.js';
import { type Runtime, sha256 } from './node-files.js';
import { ROOT } from './root.js';
import { chooseRuntimes, OWN_ARCHITECTURE } from './runtime.js';

/** The path of the packages' Node for this machine, for tests and the benchmark. */
export async function bundledNode(): Promise<string> {
  const [{ files, archives }] = (await chooseRuntimes({ architectures: [OWN_ARCHITECTURE] })) as [Runtime];
  const folder = join(ROOT, '.cache', `node-${sha256(Buffer.from(JSON.stringify(archives))).slice(0, 12)}`);
  const node = join(folder, 'bin/node');
  if (existsSync(node)) return node;
  mkdirSync(join(ROOT, '.cache'), { recursive: true });
  const work = mkdtempSync(`${folder}.partial-`);
  try {
    writeTree(work, files);
    renameSync(work, folder);
  } catch (error) {
    if (!existsSync(node)) throw error;
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
  return node;
}
