import { diskName, hardDisk, nvmeDrive, type SimulatedDrive, sasDisk, sataSsd } from '../simulator/drives.js';
import type { SimulatedHost } from '../simulator/host.js';

export interface Scene {
  /** After the daemon's start. */
  seconds: number;
  caption: string;
  play(host: SimulatedHost): void;
}

/** Four SATA SSDs, three hard disks, a SAS disk and four NVMe drives, all healthy. */
export function demoDrives(): SimulatedDrive[] {
  const disks = [sataSsd, sataSsd, sataSsd, sataSsd, hardDisk, hardDisk, hardDisk, sasDisk];
  const drives = [
    ...disks.map((build, index) => build(diskName(index))),
    ...[0, 1, 2, 3].map((index) => nvmeDrive(`nvme${index}n1`)),
  ];
  return drives.map((drive, index) => ({
    ...drive,
    values: { ...drive.values, temperature_celsius: 29 + index, power_on_hours: 9000 + 1100 * index },
  }));
}

export const STORY: Scene[] = [
  {
    seconds: 5,
    caption: 'sdc starts to reallocate sectors.',
    play: (host) => host.update('sdc', { values: { reallocated_sectors: 4 } }),
  },
  {
    seconds: 8,
    caption: 'nvme2n1 starts to take 20 times as long over each read. Its SMART data stays clean.',
    play: (host) => host.update('nvme2n1', { latency: { readSeconds: 0.0024 } }),
  },
  {
    seconds: 30,
    caption: 'sdc gets worse and fails to read data back. Nothing more is scripted.',
    play: (host) => host.update('sdc', { values: { reallocated_sectors: 19, uncorrectable_errors: 2 } }),
  },
];
