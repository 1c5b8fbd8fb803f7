import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Gives `use` an empty folder whose path starts with `prefix`, and deletes it afterwards. */
export async function inScratch<T>(
  use: (folder: string) => Promise<T>,
  prefix = join(tmpdir(), 'drivewatch-build-'),
): Promise<T> {
  const work = mkdtempSync(prefix);
  try {
    return await use(work);
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}
