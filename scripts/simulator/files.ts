import { mkdirSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';

/** Replaces a file in one step, so that the daemon never reads half of it. */
export function replaceFile(path: string, content: string | Buffer, mode = 0o644): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.new`, content, { mode });
  renameSync(`${path}.new`, path);
}

/** Writes sysfs attributes; text and numbers end in a newline, as the kernel's do. */
export function writeAttributes(folder: string, attributes: Record<string, string | number | Buffer>): void {
  for (const [name, value] of Object.entries(attributes)) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, Buffer.isBuffer(value) ? value : `${value}\n`);
  }
}

/** A relative symbolic link, as in sysfs. */
export function link(path: string, target: string): void {
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(relative(dirname(path), target) || '.', path);
}
