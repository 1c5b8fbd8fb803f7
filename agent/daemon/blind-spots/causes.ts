import type { BlindSpot } from '../../export/text/blind-spots.js';
import { CHECK_PROBE } from '../../host/probe/client.js';

/** Who opens the devices, which decides the way out of a refusal. */
export type Opener = 'user' | 'root' | 'probe';

export interface Facts {
  /** What the tool or the system said, or the path or version at fault. */
  detail?: string;
  /** The drives or volumes concerned, by their short names. */
  devices?: string[];
  opener?: Opener;
  /** For RAID: the controller's make, its first member as `smartctl.device` takes it, and the drop-in that it needs. */
  controller?: { name: string; member?: string; dropIn?: string };
}

type Wording = (facts: Facts) => [unseen: string, why: string, mend?: string];

const MOST_NAMED = 4;
const PREFIX = import.meta.url.startsWith('file:///usr/local/') ? '/usr/local' : '/usr';
const SILENCE = 'To do without them, put the volume in smartctl.device-exclude';

const CAUSES = {
  probe_down: ({ detail = '' }) => ['the drives or the kernel log', detail, CHECK_PROBE],
  sysfs_unreadable: ({ detail }) => [
    'which drives and arrays this host has',
    `${detail} cannot be read`,
    'Mount sysfs, or set path.sysfs',
  ],
  smartctl_missing: ({ devices, detail = '' }) => [
    health(devices),
    detail,
    'Install smartmontools, or set smartctl.path',
  ],
  smartctl_old: ({ detail }) => [
    'all that the drives report, such as pending defects',
    `smartctl is version ${detail}`,
    'Install smartmontools 7.0 or later',
  ],
  nvme_cli_missing: ({ detail = '' }) => [
    'the vendor logs and self-tests of NVMe drives',
    detail,
    'Install nvme-cli, or set nvme.path',
  ],
  drives_denied: ({ devices, opener }) => [
    health(devices),
    'permission denied',
    grant(opener, 'CAP_SYS_RAWIO, CAP_SYS_ADMIN and the devices'),
  ],
  ata_denied: ({ devices, opener }) => [
    health(devices),
    'no ATA command gets through, so a permission is lacking or the drive is dead',
    grant(opener, 'CAP_SYS_RAWIO'),
  ],
  raid_denied: ({ devices, controller }) => [
    health(devices),
    `the service's sandbox denies the ${controller?.name} controller`,
    controller?.dropIn
      ? `Run: ${installDropIn(controller.dropIn)}`
      : 'If its driver was loaded after the service started, run: systemctl restart drivewatch',
  ],
  raid_not_found: (facts) => [
    behind(facts),
    'smartctl finds none',
    facts.opener === 'probe' && facts.controller?.dropIn
      ? `The service needs a drop-in: ${installDropIn(facts.controller.dropIn)}`
      : nameMembers(facts),
  ],
  raid_not_named: (facts) => [behind(facts), 'they cannot be searched for', nameMembers(facts)],
  raid_needs_sg: (facts) => [
    behind(facts),
    'they have no /dev/sgN',
    'Run "modprobe sg", and add sg to /etc/modules-load.d',
  ],
  raid_unsupported: (facts) => [
    behind(facts),
    'drivewatch knows no way to reach them',
    `Watch them with the controller's own tool. ${SILENCE}`,
  ],
  zpool_missing: ({ detail = '' }) => ['ZFS pools', detail, 'Install zfsutils-linux (RPM: zfs), or set zpool.path'],
  // The detail of a refusal has the way out, which depends on the kind of ZFS.
  zpool_denied: ({ detail = '' }) => ['ZFS pools', detail],
  zpool_failed: ({ detail = '' }) => ['ZFS pools', detail, 'Run "zpool status" to see why'],
  dmsetup_missing: ({ detail = '' }) => ['LVM RAID', detail, 'Install dmsetup (RPM: device-mapper)'],
  dmsetup_denied: ({ detail = '' }) => ['LVM RAID', detail],
  dmsetup_failed: ({ detail = '' }) => ['LVM RAID', detail, 'Run "dmsetup status" to see why'],
  kernel_log_denied: ({ detail, opener }) => [
    'the kernel log',
    `${detail}: permission denied`,
    grant(opener, 'CAP_SYSLOG and that device'),
  ],
  kernel_log_missing: ({ detail }) => [
    'the kernel log',
    `${detail}: no such file`,
    'In a container, pass the device in; else set path.kmsg, to /dev/null to do without',
  ],
  kernel_log_failed: ({ detail = '' }) => ['the kernel log', detail, 'Check path.kmsg, and restart drivewatch'],
  diskstats_unreadable: ({ detail }) => [
    'latency or slow drives',
    `${detail} cannot be read`,
    'Mount procfs in full (no ProcSubset=pid), or set path.procfs',
  ],
  mounts_unseen: ({ detail }) => [
    "the host's mounts, so no drive is called safe to pull",
    detail ? `${detail} is no list of mounts` : 'this is a container',
    `Mount the host's /proc/1/mountinfo ${detail ? 'there' : 'into it, and set path.mountinfo'}`,
  ],
} satisfies Record<string, Wording>;

export type Cause = keyof typeof CAUSES;

export function blindSpot(cause: Cause, facts: Facts): BlindSpot {
  const [unseen, why, mend] = (CAUSES[cause] as Wording)(facts);
  const { devices } = facts;
  return { cause, message: `Cannot see ${unseen}: ${why}${mend ? `. ${mend}` : ''}`, ...(devices && { devices }) };
}

function listed(names: string[] = []): string {
  if (names.length <= MOST_NAMED) return names.join(', ');
  return `${names.slice(0, MOST_NAMED - 1).join(', ')} and ${names.length - MOST_NAMED + 1} more`;
}

const health = (devices?: string[]): string => `the health of ${listed(devices)}`;
const behind = ({ devices, controller }: Facts): string =>
  `the drives behind ${listed(devices)} (${controller?.name} RAID)`;

function grant(opener: Opener | undefined, rights: string): string {
  if (opener === 'probe')
    return `The probe needs ${rights}: look for an override in "systemctl cat drivewatch-probe", or run its container privileged`;
  if (opener === 'root') return `Root lacks ${rights} here: run the container privileged, or run on the host`;
  return `It takes ${rights}: run as root (sudo), or install and start the service`;
}

function nameMembers({ controller, opener }: Facts): string {
  const name = `Set smartctl.scan to true and list each in smartctl.device, such as "${controller?.member}"`;
  return opener === 'probe' && controller?.dropIn ? `${name}, then run: ${installDropIn(controller.dropIn)}` : name;
}

const installDropIn = (file: string): string =>
  `install -D -m 644 -t /etc/systemd/system/drivewatch-probe.service.d ${PREFIX}/share/drivewatch/raid/${file} && systemctl daemon-reload && systemctl restart drivewatch`;
