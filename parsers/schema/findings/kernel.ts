import {
  BAD_LINK,
  DECISIVE,
  type FindingRow,
  NOTE,
  REVIVE,
  type Suspect,
  type TicketRow,
  WORN,
  WORSENING,
} from './row.js';

const FAILED_IO: TicketRow = {
  type: 'io',
  weight: 2,
  steps: ['readFirstError', 'secure', 'fsck', 'reseat', 'mkfs', 'replace'],
};

/** The ticket of a finding that has a suspect. It explains failed I/O, but not damage to the drive. */
export const SUSPECT_TICKETS: Record<Suspect, TicketRow> = {
  usb: { type: 'io', weight: 3, steps: ['usbBridge', 'usbCable', 'usbPower', 'replace'] },
  power_saving: { type: 'lost', weight: 3, steps: ['powerSavingOff', 'firmware', 'reseat', 'moveSlot', 'replace'] },
};

export const KERNEL_FINDINGS = {
  failure_predicted: {
    levels: WORSENING,
    ticket: WORN,
    when: '`critical`; `warning` after a quarter of the window.',
    evidence: 'The kernel logged that the drive predicts its own failure (sense code 5D, or a MegaRAID event).',
    advice: 'Replace the drive.',
  },
  locked: {
    levels: NOTE,
    when: '`ok`, for a quarter of the window.',
    evidence:
      'The drive refused I/O because it is locked, as a self-encrypting drive is until it gets its key. A drive whose refusal the kernel logs with no such code looks like a failing one.',
    advice: 'Unlock it if it should be in use. The refused I/O does not count against it.',
  },
  media_errors: {
    levels: WORSENING,
    ticket: { type: 'io', weight: DECISIVE, steps: ['secure', 'scrub', 'fsck', 'replace'] },
    when: '`warning`; `critical` from 100 lines a day.',
    evidence: 'The kernel logged media errors for this drive in the window.',
    advice: 'Scrub, and plan a replacement. At `critical`, replace the drive now.',
  },
  io_errors: {
    levels: { watch: 'plan_replacement', warning: 'plan_replacement', critical: 'replace_drive' },
    ticket: FAILED_IO,
    when: '`warning`; `critical` from 100 lines a day; `watch` after a quarter of the window without one, and for under 3 incidents that md corrected.',
    evidence: 'The kernel logged failed I/O on this drive.',
    advice:
      'If the message names trouble with the connection, check the cable first; the finding then stays under `critical`. Otherwise plan a replacement, or at `critical` replace the drive now.',
  },
  controller_lost: {
    levels: { watch: 'check_slot', warning: 'check_slot', critical: 'replace_drive' },
    ticket: { type: 'lost', weight: DECISIVE, steps: ['readResets', ...REVIVE] },
    when: '`critical` while the drive does not answer, else `warning`; `watch` after a quarter of the window.',
    evidence: 'The kernel gave up on the drive or its controller.',
    advice:
      'If the message names power saving, turn that off first. Otherwise reseat the drive or power-cycle the host. Replace the drive if it stays away or is lost again.',
  },
  wrong_data: {
    levels: { watch: 'plan_replacement', warning: 'plan_replacement' },
    ticket: { type: 'io', weight: 2.5, steps: ['secure', 'btrfsScrub', 'reseat', 'replace'] },
    when: '`warning`; `watch` after a quarter of the window.',
    evidence: 'Btrfs logged that data from this member failed its checksum.',
    advice: 'Run `btrfs scrub`. If the errors come back on this member alone, replace it; on several, test the memory.',
  },
  path_failed: {
    levels: NOTE,
    when: '`ok`, for a quarter of the window.',
    evidence: 'The kernel logged errors on one path to a multipath drive, while another path worked.',
    advice: 'Find the path with `multipath -ll` or `nvme list-subsys`, and check its cable and port.',
  },
  controller_failing: {
    levels: { warning: 'check_controller', critical: 'check_controller' },
    ticket: {
      type: 'link',
      weight: 3.5,
      steps: ['keepDrives', 'sharedCables', 'sharedFirmware', 'powerCycle', 'replaceShared', 'forgetAll'],
    },
    when: '`warning` until 6 hours pass without an error; `critical` while the drive is gone or does not answer.',
    evidence: 'Several drives behind one adapter, expander, hub or PCIe switch failed together. They share one ticket.',
    advice: 'Check the part that the message names, with its cables, power and cooling. Do not replace the drives.',
  },
  mount_failed: {
    levels: { watch: 'check_filesystem', warning: 'check_filesystem' },
    ticket: { type: 'boot', weight: 1, steps: ['fstab', 'fsck', 'mkfs', 'replace'] },
    when: '`warning`; `watch` after a quarter of the window.',
    evidence: 'A file system on the drive failed to mount.',
    advice:
      "Check the mount options and run the file system's checker. With media errors beside it, copy the drive first.",
  },
  filesystem_errors: {
    levels: { watch: 'check_filesystem', warning: 'check_filesystem', critical: 'check_filesystem' },
    ticket: { ...FAILED_IO, weight: 1 },
    when: '`warning`; `critical` if it stopped beside fresh I/O or media errors; `watch` after a quarter of the window.',
    evidence: 'A file system on the drive reported errors, went read-only or shut down.',
    advice: 'Deal with any I/O or media errors first. Then unmount the file system and run its checker.',
  },
  link_resets: {
    levels: { ok: 'none', watch: 'check_cable', warning: 'check_cable' },
    ticket: BAD_LINK,
    when: '`ok`; `warning` from 3 incidents in the window; `watch` after a quarter of the window without one.',
    evidence: 'The kernel logged link errors or reset the link.',
    advice: 'Reseat or replace the cable. With media errors beside it, plan to replace the drive.',
  },
  kernel_timeouts: {
    levels: { ok: 'none', watch: 'check_slot', warning: 'check_slot' },
    ticket: FAILED_IO,
    when: '`ok`; `warning` from 3 incidents in the window; `watch` after a quarter of the window without one.',
    evidence: 'Commands to the drive timed out in the kernel.',
    advice:
      'Reseat the drive and look for a firmware update. With link errors beside it, check the cable; with media errors, plan a replacement. On USB, check the bridge, the cable and the power.',
  },
  pcie_errors: {
    levels: { ok: 'none', watch: 'check_slot', warning: 'check_slot' },
    ticket: BAD_LINK,
    when: '`watch` for uncorrected errors, and `warning` from 3 incidents; `ok` for corrected ones, and `watch` from 100 lines or errors a day.',
    evidence: 'The kernel logged PCIe errors for the drive, or its AER counters in sysfs rose.',
    advice: 'Reseat the drive and its riser, then try another slot.',
  },
} as const satisfies Record<string, FindingRow>;
