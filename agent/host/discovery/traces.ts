import { basename } from 'node:path';
import type { AdapterState, Orphan } from '../../../parsers/schema/traces.js';
import { listNames, readText, resolveLinks } from '../files.js';
import { blockAt, readBlocks } from '../storage/blocks.js';
import { isInContainer, readHostMounts, readOwnMounts } from '../system/container.js';

/** The drivers that keep a PCI device for a virtual machine or for a program such as SPDK. */
const GUEST_DRIVERS = /vfio[-_]pci|^pci[-_]stub$|pciback$|^uio_|_uio$/;
/** Mass storage and USB controllers. */
const DRIVE_CLASSES = /^0x(01|0c03)/;
const DEEPEST_STACK = 16;

/** Undefined for a PCI device that is gone, or that the host's own driver has. */
export function adapterState(sysfs: string, address: string): AdapterState | undefined {
  const folder = resolveLinks(`${sysfs}/bus/pci/devices/${address}`);
  // After a boot without a dead drive, its address may be a graphics card's.
  if (!folder || !DRIVE_CLASSES.test(readText(`${folder}/class`) ?? '0x01')) return undefined;
  const driver = resolveLinks(`${folder}/driver`);
  if (GUEST_DRIVERS.test(driver ? basename(driver) : (readText(`${folder}/driver_override`) ?? ''))) return 'guest';
  return driver ? undefined : 'unbound';
}

/** The mounts and swap areas that have lost a block device from under them; undefined where the host's are hidden. */
export function findOrphans(procfs: string, sysfs: string, mountinfo?: string): Orphan[] | undefined {
  const isApart = Boolean(mountinfo) || isInContainer(procfs);
  const mounts = isApart ? readHostMounts(procfs, mountinfo) : readOwnMounts(procfs);
  if (isApart && mounts.length === 0) return undefined;
  const blocks = readBlocks(sysfs);
  const byNumbers = new Map([...blocks.values()].map((block) => [block.numbers, block]));
  const swaps = (readText(`${procfs}/swaps`) ?? '').split('\n').flatMap((line) => {
    const [, source] = /^(\/dev\/[^\s\\]+)\S*\s+partition/.exec(line) ?? [];
    return source ? { point: source, source, numbers: '0:0' } : [];
  });
  return [...mounts, ...swaps].flatMap(({ point, source, numbers }) => {
    if (!source.startsWith('/dev/')) return [];
    const name = basename(resolveLinks(source) ?? source);
    // Btrfs has device numbers of its own.
    const link = numbers.startsWith('0:') ? `class/block/${name}` : `dev/block/${numbers}`;
    // A container has no links in /dev, and podman hides sysfs's dev/block.
    const block = numbers.startsWith('0:') ? blockAt(blocks, source) : byNumbers.get(numbers);
    const lost = lostUnder(block?.folder ?? `${sysfs}/${link}`, name, DEEPEST_STACK);
    return lost.length > 0 ? { name: point, lost } : [];
  });
}

/** A mapping keeps a dangling link to a device that is gone, or is left with none. */
function lostUnder(link: string, name: string, depth: number): string[] {
  const folder = resolveLinks(link);
  if (!folder) return [name];
  const lower = depth > 0 ? listNames(`${folder}/slaves`) : [];
  if (lower.length === 0 && basename(folder).startsWith('dm-')) return [name];
  return lower.flatMap((one) => lostUnder(`${folder}/slaves/${one}`, one, depth - 1));
}
