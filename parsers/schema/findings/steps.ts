import type { Identity } from '../reading.js';

/** `name` is such as `sda in slot ata3`. The serial is left to the record, where it can be hashed. */
type Subject = Pick<Identity, 'protocol' | 'media'> & { name: string };

/** The repairs that a ticket can list. */
export const STEPS = {
  secure: () => 'Make sure that its data has another copy, and move the load off it.',
  replace: ({ name }) => `Replace ${name}; check the serial on its label before you pull it.`,
  selfTest: () => 'Run a long self-test, and see whether the counts keep growing.',
  firmware: () => 'See whether its vendor has newer firmware.',
  backUp: () => 'Back up its data, since a firmware update can fail.',
  updateFirmware: ({ name }) => `Update the firmware of ${name} to the fixed version, with its vendor's tool.`,
  confirmFirmware: () => 'Confirm that it reports the new version; some drives need a power cycle first.',
  scrub: () => 'Scrub the array or restore the damaged files, which rewrites the bad sectors.',
  btrfsScrub: () => 'Run "btrfs scrub start" on its file system, and restore the files that it cannot repair.',
  scrubAgain: () => 'Scrub the array, and see whether the counts keep rising.',
  readmit: () => 'If the cause lay outside the drive, add it to its array again and let it sync.',
  fstab: () => 'Check its entry in /etc/fstab and its mount options.',
  fsck: () =>
    'Check its file system with the tool for its type: fsck or xfs_repair unmounted, or a Btrfs or ZFS scrub.',
  mkfs: () => 'Make the file system anew and restore its data.',
  readFirstError: () => 'Read the kernel log around the first error.',
  readResets: () => 'Read the kernel log for resets and timeouts.',
  forget: () => 'If it was removed on purpose, close this ticket, which forgets the drive.',
  rescan: ({ protocol }) => `Rescan the ${protocol === 'nvme' ? 'PCI bus' : 'controller'}.`,
  reseat: ({ name }) => `Reseat ${name}, and its cables if it has any.`,
  cable: ({ protocol }) => (protocol === 'nvme' ? 'Replace its riser, adapter or cable.' : 'Replace its data cable.'),
  reattach: () => 'See whether it is still attached to this host, and attach it again.',
  volumeStatus: () => "Check the volume's status, events and I/O limits at its hypervisor or cloud provider.",
  storagePaths: () => "Check the paths to its storage server, and the volume's status there.",
  newVolume: () => 'If the fault stays, restore its data to a new volume.',
  raidStatus: () => "Check the volume's state, its members and the log with the RAID controller's tool.",
  raidMember: () => 'Replace the member that the controller names, if it names one.',
  replug: ({ name }) => `Unplug ${name} and plug it in again.`,
  usbPower: () => 'Check its power: try a powered hub or a stronger supply.',
  usbCable: () => 'Replace its USB cable, and try another port.',
  usbBridge: () =>
    'Check its USB bridge: update its firmware, turn UAS off with usb-storage.quirks=VID:PID:u, or try another enclosure.',
  powerSavingOff: () =>
    'Turn power saving off: boot with nvme_core.default_ps_max_latency_us=0 pcie_aspm=off pcie_port_pm=off.',
  moveSlot: () => 'Move it to another slot; if that cures it, the slot or the controller is at fault.',
  powerCycle: () => 'Power the host off and on, which resets a hung drive or controller.',
  keepDrives: () => 'Leave the drives in place: they failed together, which points to the part that they share.',
  sharedCables: () => 'Check the power and the cooling of that part, and reseat it and its cables.',
  sharedFirmware: () => "Read the kernel log for its driver's messages, and see whether it has newer firmware.",
  replaceShared: () => 'If the drives fail together again, swap its cables, then the backplane or the part itself.',
  forgetAll: () => 'If the drives were removed on purpose, close this ticket, which forgets them.',
  fans: () => 'Check the inlet temperature and the fans of the host.',
  airflow: ({ name }) => `Clear the airflow to ${name}: dust, cables, missing blanks, a loose heat sink.`,
  lightenLoad: () => 'Lighten its load, or move it to a cooler slot.',
  replaceIfHot: ({ name }) => `Replace ${name} only if it stays hot while its neighbours are cool.`,
  acceptLatency: () => 'See whether its workload changed; if this latency is normal, close this ticket to accept it.',
  tune: ({ media }) =>
    media === 'hdd'
      ? 'Check its write cache setting, and look for vibration from a fan or a loose tray.'
      : 'Check its temperature and its free space, and run fstrim.',
  findHostJob: () => 'Look for a job that loads all drives, such as a RAID rebuild, a scrub or a backup.',
  controllerCache: () => "Check the controller's cache, its battery and its log.",
  acceptHostLatency: () =>
    'If this latency is the new normal, close this ticket to accept it for all drives of the host.',
} satisfies Record<string, (drive: Subject) => string>;

export type Step = keyof typeof STEPS;
