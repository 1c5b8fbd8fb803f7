import { join } from 'node:path';
import type { Settings } from '../../../config/settings/settings.js';
import type { Layer, Member, Need, Stack } from '../../../parsers/schema/storage.js';
import { isSparePartition } from '../../../parsers/storage/partition.js';
import { readCount, readText } from '../files.js';
import { readHostMounts } from '../system/container.js';
import { type Blocks, memberOn, needingAll, readBlocks } from './blocks.js';
import { readBtrfs } from './btrfs.js';
import { readMappings } from './dm.js';
import { isMd, readMdArrays } from './md.js';
import { onBlocks, readFilesystems, readSwaps } from './mounts.js';

export const STACK_SETTINGS = ['path.sysfs', 'path.procfs', 'path.mountinfo'] as const;
export type StackSettings = Pick<Settings, (typeof STACK_SETTINGS)[number]>;

/** What rests on the host's block devices, as far as sysfs and procfs tell. Sends nothing to a drive. */
export function readStack(settings: StackSettings): Stack {
  const { 'path.sysfs': sysfs, 'path.procfs': procfs } = settings;
  const blocks = readBlocks(sysfs);
  const mounts = readHostMounts(procfs, settings['path.mountinfo']);
  const btrfs = readBtrfs(sysfs, blocks, mounts);
  const layers = [
    ...readMdArrays(blocks),
    ...readMappings(blocks),
    ...otherHolders(blocks),
    ...btrfs,
    ...readFilesystems({ sysfs, procfs }, blocks, onBlocks(mounts, blocks), devicesUnder(btrfs)),
    ...readSwaps(procfs, blocks),
  ];
  const partitions = partitionsOf(blocks, devicesUnder(layers), join(sysfs, '../run/udev/data'));
  const wholes = new Set([...blocks.values()].flatMap(({ name, whole }) => (whole ? [] : name)));
  const unread = mounts.length > 0 ? {} : { filesystem: "the host's list of mounts cannot be read" };
  return { layers, blocks: wholes, partitions, unread };
}

/** bcache, and whatever else holds a device, such as DRBD. */
function otherHolders(blocks: Blocks): Layer[] {
  const holders = [...blocks.values()].filter((block) => block.lower.length > 0 && !block.mapping && !isMd(block));
  return holders.map(({ name, folder, lower }) => {
    const members = lower.map((device) => memberOn(blocks, device));
    return {
      kind: 'dm',
      name,
      device: name,
      members,
      ...(name.startsWith('bcache') && { needs: bcacheNeeds(folder, members) }),
    };
  });
}

/** A cache with no writes of its own holds no data, but whether the device outlives it depends on the kernel. */
function bcacheNeeds(folder: string, members: Member[]): Need | undefined {
  const text = (file: string): string | undefined => readText(`${folder}/bcache/${file}`);
  const backing = members.find(({ device }) => device && device === text('backing_dev_name'));
  const clean = text('state') === 'clean' && /\[(writethrough|writearound|none)\]/.test(text('cache_mode') ?? '');
  if (!backing || !clean) return needingAll(members).needs;
  const caches = members.filter((member) => member !== backing).map(({ name }) => name);
  return { atLeast: 2, of: [backing.name, { atLeast: caches.length, of: caches, dispensable: true }] };
}

function partitionsOf(blocks: Blocks, held: Set<string | undefined>, udev: string): Stack['partitions'] {
  const partitions: Stack['partitions'] = new Map();
  for (const { name, folder, numbers, whole } of blocks.values()) {
    if (!whole) continue;
    const spare =
      !held.has(name) &&
      isSparePartition(readCount(`${folder}/partition`), readCount(`${folder}/size`), readText(`${udev}/b${numbers}`));
    partitions.set(whole, [...(partitions.get(whole) ?? []), { name, ...(spare && { spare }) }]);
  }
  return partitions;
}

function devicesUnder(layers: Layer[]): Set<string | undefined> {
  return new Set(layers.flatMap(({ members }) => members.map(({ device }) => device)));
}
