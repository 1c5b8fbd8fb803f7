import type { Mount } from '../../../parsers/procfs/mountinfo.js';
import { parseSwapDevices } from '../../../parsers/procfs/swaps.js';
import type { Layer } from '../../../parsers/schema/storage.js';
import { listNames, readBytes } from '../files.js';
import { type Blocks, blockAt, memberOn, needingAll, nodePath } from './blocks.js';

/** A mount, with the kernel's name of its block device. */
export interface Mounted {
  mount: Mount;
  device: string;
}

/** These have a folder in /sys/fs for each device that is mounted, in whichever namespace. ext4's serves ext2 and ext3. */
const LISTED_IN_SYSFS = ['ext4', 'xfs', 'f2fs'];

/** Those of the mounts that lie on a block device. */
export function onBlocks(mounts: Mount[], blocks: Blocks): Mounted[] {
  const byNumbers = new Map([...blocks.values()].map((block) => [block.numbers, block]));
  return mounts.flatMap((mount) => {
    // Btrfs has numbers of its own, and names one of its devices. A name also serves where sysfs shows no numbers.
    const numbered = mount.type === 'btrfs' ? undefined : byNumbers.get(mount.numbers);
    const named = numbered ? undefined : blockAt(blocks, mount.source);
    const block = numbered ?? (mount.type === 'btrfs' || !named?.numbers ? named : undefined);
    return block ? { mount, device: block.name } : [];
  });
}

/** The shortest path of a file system's mounts, since the others tend to be bind mounts and subvolumes. */
export function mountPoint(mounts: Mount[]): string | undefined {
  return mounts.map(({ point }) => point).sort((a, b) => a.length - b.length)[0];
}

/** The file systems on devices other than those `taken`. One that no visible mount names goes by its device. */
export function readFilesystems(
  roots: { sysfs: string; procfs: string },
  blocks: Blocks,
  mounted: Mounted[],
  taken: Set<string | undefined>,
): Layer[] {
  const listed = new Map(
    LISTED_IN_SYSFS.flatMap((type) => listNames(`${roots.sysfs}/fs/${type}`).map((device) => [device, type])),
  );
  // An external ext4 journal goes by its device's name, an internal one by that and its inode.
  const journals = listNames(`${roots.procfs}/fs/jbd2`);
  const devices = [...new Set([...mounted.map(({ device }) => device), ...listed.keys(), ...journals])];
  return devices
    .filter((device) => blocks.has(device) && !taken.has(device))
    .map((device) => {
      const own = mounted.filter((other) => other.device === device).map(({ mount }) => mount);
      const fsType = own[0]?.type ?? listed.get(device);
      const sides = (own[0]?.sideDevices ?? []).flatMap((path) => blockAt(blocks, path)?.name ?? []);
      const members = [...new Set([device, ...sides])].map((name) => memberOn(blocks, name));
      return {
        kind: 'filesystem',
        name: mountPoint(own) ?? nodePath(blocks, device),
        ...(fsType && { fsType }),
        ...needingAll(members),
      };
    });
}

export function readSwaps(procfs: string, blocks: Blocks): Layer[] {
  return parseSwapDevices(readBytes(`${procfs}/swaps`)?.toString() ?? '').flatMap((path) => {
    const block = blockAt(blocks, path);
    if (!block) return [];
    return { kind: 'swap', name: nodePath(blocks, block.name), ...needingAll([memberOn(blocks, block.name)]) };
  });
}
