import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { Agent, get } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { launcher } from '../package/contents.js';
import { diskName, nvmeDrive, type SimulatedDrive, sataSsd } from '../simulator/drives.js';
import { createHost, type SimulatedHost } from '../simulator/host.js';
import { ownCpuSeconds } from './meter.js';
import type { Tools } from './tools.js';

const CLI = fileURLToPath(new URL('../../agent/cli/main.js', import.meta.url));
const PROBE = fileURLToPath(new URL('../../agent/probe/main.js', import.meta.url));

export interface Scrape {
  cpuSeconds: number;
  wallSeconds: number;
  series: number;
}

export interface RunningAgent {
  /** The agent's and the probe's. */
  pids: number[];
  host: SimulatedHost;
  scrape(): Promise<Scrape>;
  get(path: string): Promise<Buffer>;
}

const children: ChildProcess[] = [];

export async function stopAll(): Promise<void> {
  const running = children.filter((child) => child.exitCode === null && child.signalCode === null);
  // Each leads a process group, and the loops have children.
  for (const { pid } of running) process.kill(-Number(pid), 'SIGTERM');
  await Promise.all(running.map((child) => once(child, 'exit')));
}

/** Two SATA SSDs for each NVMe drive. */
export function benchDrives(count: number): SimulatedDrive[] {
  return Array.from({ length: count }, (_, index) => ({
    ...(index % 3 === 2 ? nvmeDrive(`nvme${index}n1`) : sataSsd(diskName(index))),
    port: index + 1,
  }));
}

export function startEmptyNode(node: string): number {
  return Number(start(node, ['-e', 'setInterval(() => {}, 1e6)']).pid);
}

/** The least that an exporter can cost: smartctl on each drive at the start of each minute, and nothing else. */
export function startLoop({ bareRead }: Tools, drives: number): number {
  const each = Array.from({ length: drives }, (_, index) => index).join(' ');
  const loop = `while :; do sleep 60 & for i in ${each}; do ${bareRead} >/dev/null; done; wait; done`;
  return Number(start('sh', ['-c', loop]).pid);
}

/** The flags for Node in the command's shebang. */
export const shippedFlags = (): string[] => readFileSync(CLI, 'utf8').split('\n')[0]?.match(/--\S+/g) ?? [];

/** What the packages' launcher gives the services on this version of Node. */
export const serviceFlags = (version: string): string[] => launcher(version.slice(1)).match(/--\S+/g) ?? [];

/** The agent and its probe, each a process of its own, as the units run them. */
export async function startAgent(
  node: string,
  dir: string,
  tools: Tools,
  drives: number,
  flags: string[],
): Promise<RunningAgent> {
  const host = createHost(dir, benchDrives(drives));
  // What children write counts as the agent's.
  rmSync(join(dir, 'calls'));
  symlinkSync('/dev/null', join(dir, 'calls'));
  writeFileSync(join(dir, 'config.yaml'), 'web: {listen_address: "127.0.0.1:0"}\n');
  host.start(200);
  const paths = [...host.flags.filter((flag) => !/^--(smartctl|nvme)\.path/.test(flag)), ...tools.flagsFor(dir)];
  const settings = [`--config.file=${dir}/config.yaml`, `--probe.socket=${dir}/probe.sock`, ...paths, ...flags];
  const nodeFlags = serviceFlags(execFileSync(node, ['--version'], { encoding: 'utf8' }));
  const probe = start(node, [...nodeFlags, PROBE, ...settings]);
  while (!existsSync(join(dir, 'probe.sock'))) {
    if (probe.exitCode !== null) throw new Error(`The probe ended with ${probe.exitCode}.`);
    await sleep(50);
  }
  const child = start(node, [...nodeFlags, CLI, 'run', ...settings]);
  const address = await new Promise<string>((resolve, reject) => {
    child.on('exit', (code) => reject(new Error(`The agent ended with ${code}.`)));
    createInterface({ input: child.stdout as NodeJS.ReadableStream }).on('line', (line) => {
      if (line.includes('"agent.started"')) resolve(JSON.parse(line).addresses[0]);
    });
  });
  const pids = [Number(child.pid), Number(probe.pid)];
  // Prometheus keeps its connection too.
  const agent = new Agent({ keepAlive: true });
  const fetchPath = async (path: string): Promise<Buffer> => {
    const [response] = await once(get(`http://${address}${path}`, { agent }), 'response');
    return buffer(response);
  };
  return {
    pids,
    host,
    get: fetchPath,
    async scrape() {
      const [cpu, began] = [ownCpuSeconds(pids), performance.now()];
      const body = await fetchPath('/metrics');
      const wallSeconds = (performance.now() - began) / 1000;
      // Its work goes on a little after the last byte.
      await sleep(20);
      return { cpuSeconds: ownCpuSeconds(pids) - cpu, wallSeconds, series: String(body).match(/^\w/gm)?.length ?? 0 };
    },
  };
}

function start(program: string, args: string[]): ChildProcess {
  const env = { PATH: process.env.PATH };
  const child = spawn(program, args, { env, detached: true, stdio: ['ignore', 'pipe', 'inherit'] });
  children.push(child);
  return child;
}
