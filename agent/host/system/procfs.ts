import { join } from 'node:path';
import { type Diskstats, parseDiskstats } from '../../../parsers/procfs/diskstats.js';
import { type LoadCounters, parseCpuTicks, parseMemoryUsed, parseNetDev } from '../../../parsers/procfs/host-load.js';
import { readText, resolveLinks } from '../files.js';
import { isInContainer } from './container.js';

/** The kernel's I/O counters; undefined where the file cannot be read. */
export function readDiskstats(procfs: string): Diskstats | undefined {
  const text = readText(join(procfs, 'diskstats'));
  return text === undefined ? undefined : parseDiskstats(text);
}

/** Changes at every boot. */
export function readBootId(procfs: string): string | undefined {
  return readText(join(procfs, 'sys/kernel/random/boot_id'));
}

/** The host's CPU, memory and network counters, as far as they can be read. */
export function readLoad(procfs: string, sysfs: string, clock: number): LoadCounters {
  const text = (name: string): string => readText(`${procfs}/${name}`) ?? '';
  const interfaces = parseNetDev(isInContainer(procfs) ? '' : text('net/dev'));
  // Bonds, bridges, VLANs and veths would count the same bytes again.
  const physical = [...interfaces].filter(
    ([name]) => name !== 'lo' && !resolveLinks(`${sysfs}/class/net/${name}`)?.includes('/devices/virtual/'),
  );
  const [cpu, memoryUsed] = [parseCpuTicks(text('stat')), parseMemoryUsed(text('meminfo'))];
  return { clock, cpu, memoryUsed, interfaces: new Map(physical) };
}
