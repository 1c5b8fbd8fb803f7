import { isReachable } from '../../../parsers/procfs/mountinfo.js';
import { readCount } from '../files.js';
import { type Blocks, readBlocks } from '../storage/blocks.js';
import { btrfsDevices } from '../storage/btrfs.js';
import { onBlocks } from '../storage/mounts.js';
import { readOwnMounts } from './container.js';

export interface Filesystem {
  /** A path that leads to it; absent if all are hidden. */
  point?: string;
  /** The whole disks that it lies on. */
  disks: string[];
  /** The size of its block devices, in sectors. */
  sectors: number;
}

/** The mounted file systems that lie on block devices, each once. Sends nothing to a drive. */
export function findFilesystems(procfs: string, sysfs: string): Filesystem[] {
  const blocks = readBlocks(sysfs);
  const mounts = readOwnMounts(procfs);
  const pools = [...btrfsDevices(sysfs).values()];
  const sectorsOf = (name: string): number => readCount(`${blocks.get(name)?.folder}/size`) ?? 0;
  const found = new Map<string, Filesystem>();
  for (const { mount, device } of onBlocks(mounts, blocks)) {
    const devices = pools.find((pool) => pool.includes(device)) ?? [device];
    const filesystem: Filesystem = found.get(devices.join()) ?? {
      disks: disksUnder(blocks, devices),
      sectors: devices.reduce((sum, name) => sum + sectorsOf(name), 0),
    };
    if (!filesystem.point && isReachable(mount, mounts)) filesystem.point = mount.point;
    found.set(devices.join(), filesystem);
  }
  return [...found.values()];
}

/** Through partitions, device-mapper and md. */
function disksUnder(blocks: Blocks, devices: string[]): string[] {
  const reached = new Set(devices);
  const disks: string[] = [];
  for (const name of reached) {
    const { whole, lower = [] } = blocks.get(name) ?? {};
    const below = whole ? [whole] : lower;
    if (below.length === 0) disks.push(name);
    for (const next of below) reached.add(next);
  }
  return disks;
}
