import { readdirSync, readFileSync } from 'node:fs';

const TICKS_A_SECOND = 100;

/** What a process has used so far, as the kernel counts it. */
export interface Usage {
  /** With the children that have ended. */
  cpuSeconds: number;
  ownSeconds: number;
  residentBytes: number;
  /** Sent to the storage layer, in whole pages. */
  writtenBytes: number;
}

export function usageOf(pid: number): Usage {
  const read = (file: string): string => readFileSync(`/proc/${pid}/${file}`, 'utf8');
  const [user = 0, system = 0] = (read('stat').split(') ')[1] ?? '').split(' ').slice(13, 15).map(Number);
  const ownSeconds = ownCpuSeconds(pid);
  return {
    cpuSeconds: ownSeconds + (user + system) / TICKS_A_SECOND,
    ownSeconds,
    residentBytes: Number(/VmRSS:\s*(\d+)/.exec(read('status'))?.[1]) * 1024,
    writtenBytes: Number(/^write_bytes: (\d+)/m.exec(read('io'))?.[1]),
  };
}

/** Of all its threads, to the nanosecond. */
export function ownCpuSeconds(pid: number): number {
  const ran = (task: string): number =>
    Number.parseInt(readFileSync(`/proc/${pid}/task/${task}/schedstat`, 'utf8'), 10);
  return readdirSync(`/proc/${pid}/task`).reduce((sum, task) => sum + ran(task), 0) / 1e9;
}
