import { BAD_DRIVE } from '../scenarios/bad-sector.js';

export const DRIVES = [
  { type: 'nvme', serial: 'MIRROR0', keepsData: true },
  { type: 'nvme', serial: 'MIRROR1', keepsData: true },
  { type: 'sata', serial: 'LONE', keepsData: true },
  BAD_DRIVE,
  { type: 'sas' },
];

/** A mirror whose second member also has the mounted EFI partition, a lone disk, and swap on the SAS drive. sysfs does not show a mounted FAT. */
export const LAYOUT = `
  named() { lsblk -dnpo NAME,$1 | awk -v word=$2 '$2 == word { print $1 }'; }
  first=$(named SERIAL MIRROR0) second=$(named SERIAL MIRROR1) lone=$(named SERIAL LONE) sas=$(named MODEL scsi_debug)
  for disk in $first $second; do printf 'label: gpt\\n,8M,U\\n,16M,R\\n' | sfdisk -q $disk; done
  udevadm settle
  mdadm --create /dev/md0 --quiet --run --level=1 --raid-devices=2 --assume-clean \${first}p2 \${second}p2
  mkfs.ext4 -q /dev/md0; busybox mkdosfs \${second}p1; busybox mkdosfs $lone 8192; mkswap -q $sas
  mkdir -p /data /boot/efi /srv/lone
  mount /dev/md0 /data; mount \${second}p1 /boot/efi; mount $lone /srv/lone; swapon $sas
  udevadm settle`;

/** By drive: what it is used by, and whether it is safe to pull. Swap goes without its name, which varies. */
export function uses(readings) {
  const names = (used) => used?.map(({ kind, name }) => (kind === 'swap' ? kind : name)).sort();
  return Object.fromEntries(
    Object.entries(readings).map(([serial, { used_by, safe_to_pull }]) => [serial, [names(used_by), safe_to_pull]]),
  );
}
