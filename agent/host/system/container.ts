/* In a container, procfs tells of the container's mounts and network, and nothing in the files says so. */
import { readlinkSync } from 'node:fs';
import { type Mount, parseMountinfo } from '../../../parsers/procfs/mountinfo.js';
import { readBytes, readText } from '../files.js';

/** The kernel gives its first PID namespace this number on every host. */
const HOST_PIDS = 'pid:[4026531836]';

/** The host's mounts; none where they cannot be seen. `file` is the setting `path.mountinfo`. */
export function readHostMounts(procfs: string, file?: string): Mount[] {
  if (file) return readMounts(file);
  // Only the host's procfs shows the kernel's threads.
  if (hasOwnPids(procfs) && !readText(`${procfs}/2/stat`)?.startsWith('2 (kthreadd) ')) return [];
  // The first process sees what a sandbox hides from this one, but may be hidden itself.
  return [...readMounts(`${procfs}/1/mountinfo`), ...readOwnMounts(procfs)];
}

/** The mounts that this process can reach by their paths; none in a container, whose paths are not the host's. */
export function readOwnMounts(procfs: string): Mount[] {
  return isInContainer(procfs) ? [] : readMounts(`${procfs}/self/mountinfo`);
}

/** Whether this process has a PID namespace of its own, or another root file system than the first process. */
export function isInContainer(procfs: string): boolean {
  if (hasOwnPids(procfs)) return true;
  const [first, own] = ['1', 'self'].map((pid) =>
    readMounts(`${procfs}/${pid}/mountinfo`).findLast(({ point }) => point === '/'),
  );
  return Boolean(first && own && first.numbers !== own.numbers);
}

function hasOwnPids(procfs: string): boolean {
  try {
    return readlinkSync(`${procfs}/self/ns/pid`) !== HOST_PIDS;
  } catch {
    return false;
  }
}

function readMounts(file: string): Mount[] {
  return parseMountinfo(readBytes(file)?.toString() ?? '');
}
