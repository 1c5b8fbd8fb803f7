// Loaded into the daemon with --import. `clockSeconds` sets its time of day off; with `unkillable`, no signal
// reaches its tools, as none reaches a process that is stuck in the kernel.
import { appendFileSync, readFileSync } from 'node:fs';

const folder = process.env.FAULTS_FOLDER;
const faults = () => JSON.parse(readFileSync(`${folder}/faults.json`, 'utf8'));

const TrueDate = Date;
const now = () => TrueDate.now() + 1000 * (faults().clockSeconds ?? 0);
globalThis.Date = new Proxy(TrueDate, {
  construct: (_, args) => new TrueDate(...(args.length > 0 ? args : [now()])),
  get: (_, key) => (key === 'now' ? now : TrueDate[key]),
});

const kill = process.kill.bind(process);
process.kill = (pid, signal) => {
  if (pid > 0 || !faults().unkillable) return kill(pid, signal);
  kill(pid, 0);
  appendFileSync(`${folder}/spared`, `${-pid}\n`);
  return true;
};
