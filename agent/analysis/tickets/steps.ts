import type { Finding } from '../health/finding.js';
import { type DriveInfo, shortName } from '../state.js';
import { causeOf, isHeat } from './causes.js';

const SECURE = 'Make sure that its data has another copy, and move the load off it.';
const REPAIR = 'Unmount its file system, check it with fsck or xfs_repair, and mount it again.';
const REBUILD = 'Make the file system anew and restore its data.';
const POWER = 'Power the host off and on, which resets a hung drive or controller.';
const MOVE = 'Move it to another slot; if that cures it, the slot or the controller is at fault.';
const FIRMWARE = 'See whether its vendor has newer firmware.';

/** The repairs for a finding, cheapest first. The serial is left to the record, where it can be hashed. */
export function stepsFor(finding: Finding, info: DriveInfo): string[] {
  const drive = `${shortName(info)}${info.slot ? ` in slot ${info.slot}` : ''}`;
  const replace = `Replace ${drive}; check the serial on its label before you pull it.`;
  const reseat = `Reseat ${drive}, and its cables if it has any.`;
  const cable = info.protocol === 'nvme' ? 'Replace its riser, adapter or cable.' : 'Replace its data cable.';
  if (isHeat(finding)) {
    return [
      'Check the inlet temperature and the fans of the host.',
      `Clear the airflow to ${drive}: dust, cables, missing blanks, a loose heat sink.`,
      'Lighten its load, or move it to a cooler slot.',
      `Replace ${drive} only if it stays hot while its neighbours are cool.`,
    ];
  }
  if (finding.code === 'slow_host') {
    return [
      'Look for a job that loads all drives, such as a RAID rebuild, a scrub or a backup.',
      "Check the controller's cache, its battery and its log.",
      'If this latency is the new normal, close this ticket to accept it for all drives of the host.',
    ];
  }
  switch (causeOf(finding).type) {
    case 'io':
      return finding.code === 'media_errors'
        ? [SECURE, 'Scrub the array or restore the damaged files, which rewrites the bad sectors.', REPAIR, replace]
        : ['Read the kernel log around the first error.', SECURE, REPAIR, reseat, REBUILD, replace];
    case 'boot':
      return ['Check its entry in /etc/fstab and its mount options.', REPAIR, REBUILD, replace];
    case 'link':
      return [reseat, cable, MOVE, replace];
    case 'lost':
      return [
        finding.code === 'missing'
          ? 'If it was removed on purpose, close this ticket, which forgets the drive.'
          : 'Read the kernel log for resets and timeouts.',
        `Rescan the ${info.protocol === 'nvme' ? 'PCI bus' : 'controller'}.`,
        reseat,
        POWER,
        cable,
        MOVE,
        replace,
      ];
    case 'slow':
      return finding.code === 'stalled'
        ? ['Read the kernel log for resets and timeouts.', SECURE, reseat, POWER, replace]
        : [
            'See whether its workload changed; if this latency is normal, close this ticket to accept it.',
            info.media === 'hdd'
              ? 'Check its write cache setting, and look for vibration from a fan or a loose tray.'
              : 'Check its temperature and its free space, and run fstrim.',
            FIRMWARE,
            reseat,
            replace,
          ];
    case 'threshold':
      return finding.action === 'replace_drive'
        ? [SECURE, replace]
        : [SECURE, 'Run a long self-test, and see whether the counts keep growing.', FIRMWARE, replace];
  }
}
