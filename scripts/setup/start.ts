import { existsSync, readdirSync } from 'node:fs';
import { DRIVE_TOOLS, install } from './packages.js';

if (!process.argv.includes('--help')) {
  const problem = install(DRIVE_TOOLS);
  if (problem) console.error(`${problem}\nRunning with what there is.`);
  const disks = existsSync('/sys/block') ? readdirSync('/sys/block') : [];
  if (!disks.some((name) => /^(sd|nvme)/.test(name))) {
    console.error('This host shows no SATA, SAS or NVMe drive. To see drivewatch on a simulated one: npm run demo');
  }
}
process.argv.splice(2, 0, 'run');
await import('../../agent/cli/main.js');
