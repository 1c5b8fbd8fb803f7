import { opendirSync } from 'node:fs';
import type { BlindSpot } from '../../export/text/blind-spots.js';
import type { Probe } from '../../host/probe/client.js';
import { isInContainer, readHostMounts } from '../../host/system/container.js';
import { readDiskstats } from '../../host/system/procfs.js';
import { openKernelLog } from '../../probe/kernel-log.js';
import { blindSpot, type Opener } from './causes.js';

export function openerOf(probe?: Probe): Opener {
  if (probe) return 'probe';
  return process.geteuid?.() === 0 ? 'root' : 'user';
}

/** Those of sysfs and procfs. */
export function kernelFileSpots(sysfs: string, procfs: string, hasDrives: boolean): BlindSpot[] {
  const spots = !hasDrives || readDiskstats(procfs) ? [] : [diskstatsSpot(procfs)];
  try {
    opendirSync(`${sysfs}/block`).closeSync();
    return spots;
  } catch {
    return [blindSpot('sysfs_unreadable', { detail: `${sysfs}/block` }), ...spots];
  }
}

export function mountsSpot(procfs: string, file?: string): BlindSpot | undefined {
  const unseen = (file || isInContainer(procfs)) && readHostMounts(procfs, file).length === 0;
  return unseen ? blindSpot('mounts_unseen', { detail: file }) : undefined;
}

export const diskstatsSpot = (procfs: string): BlindSpot =>
  blindSpot('diskstats_unreadable', { detail: `${procfs}/diskstats` });

export function kernelLogSpot(path: string, error: unknown, opener: Opener): BlindSpot {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === 'EACCES' || code === 'EPERM') return blindSpot('kernel_log_denied', { detail: path, opener });
  if (code === 'ENOENT') return blindSpot('kernel_log_missing', { detail: path });
  return blindSpot('kernel_log_failed', { detail: `${path}: ${message}` });
}

/** What a daemon with this process's rights would meet. */
export function tryKernelLog(path: string): BlindSpot | undefined {
  try {
    openKernelLog(path).close();
    return undefined;
  } catch (error) {
    return kernelLogSpot(path, error, openerOf());
  }
}
