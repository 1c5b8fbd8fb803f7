// The real daemon with its surroundings at fault.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { replaceFile } from '#scripts/simulator/files';
import { connect, follow } from './daemon.js';

/** Node's arguments for `drivewatch run` on a simulated host, with short intervals and `settings` by flag name. */
export function runArguments(host, settings = {}) {
  const quick = { 'smartctl.interval': '300ms', 'latency.interval': '100ms', 'latency.window': '2s' };
  const all = Object.entries({ 'web.listen-address': '127.0.0.1:0', ...quick, ...settings });
  const flags = all.map(([name, value]) => `--${name}=${value}`);
  return [fileURLToPath(import.meta.resolve('#agent/cli/main')), 'run', ...host.flags, ...flags];
}

/** Sets the faults of faulty-system.js, for a daemon that runs or is yet to start. */
export function setFaults(host, faults) {
  replaceFile(join(host.dir, 'faults.json'), JSON.stringify(faults));
}

/** Starts the daemon with faulty-system.js loaded. */
export async function startFaultyDaemon(t, host, faults, settings) {
  setFaults(host, faults);
  const args = ['--import', import.meta.resolve('./faulty-system.js'), ...runArguments(host, settings)];
  const daemon = follow(t, args, { FAULTS_FOLDER: host.dir });
  return Object.assign(daemon, await connect(daemon));
}

/** The process groups of the daemon's tools that were spared a signal. */
export function sparedGroups(host) {
  const text = readFileSync(join(host.dir, 'spared'), { encoding: 'utf8', flag: 'a+' });
  return [...new Set(text.split('\n').filter(Boolean).map(Number))];
}
