import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import t from 'tap';
import { buildPackages } from '#scripts/package/build';
import { boot } from './guest/boot.js';
import { install, purge, remove, takenPort, upgradeDisabled } from './packages/deb.js';
import { kernelLog, kills, refusals, unreadableKey } from './packages/probe.js';
import { raid } from './packages/raid.js';
import { upgradeReleased } from './packages/released.js';
import { releasedDeb } from './packages/released-deb.js';
import { failedStartRpm, installRpm, purgeRpm, removeRpm, upgradeRpm, upgradeUnwantedRpm } from './packages/rpm.js';
import { watchService } from './packages/service.js';
import { tarball } from './packages/tarball.js';
import { whyNoLab } from './unavailable.js';

const DRIVES = [
  { type: 'nvme', serial: 'NVME0' },
  { type: 'nvme', serial: 'NVME1' },
  { type: 'sata', serial: 'SATA0' },
  { type: 'sas' },
];

// They share one boot, and each starts from what the one before left. From the kernel's error on, the SAS drive is not ok.
const STEPS = {
  "the tarball's script installs, upgrades and purges": tarball,
  'rpm -i leaves a sandboxed service that reads all drives': installRpm,
  'rpm -U restarts both processes and keeps the config': upgradeRpm,
  'rpm -e stops the service and keeps config and state': removeRpm,
  'rpm -i takes up the kept config, and succeeds though its port is taken': failedStartRpm,
  'rpm leaves a disabled or masked service alone': upgradeUnwantedRpm,
  'rpm -e leaves no failed unit, and the command that it prints purges': purgeRpm,
  'dpkg -i leaves a sandboxed service that reads all drives': install,
  'the probe refuses other users, and what is not in its table': refusals,
  'the death of either process gives no finding': kills,
  'the kernel log reaches the listener': kernelLog,
  'the probe reaches RAID controllers, some by a drop-in': raid,
  'a key that the service cannot read is refused with advice that works': unreadableKey,
  'a removal stops the service and keeps config and state': remove,
  'with the port taken the install succeeds, says why and does not loop': takenPort,
  'an upgrade leaves a disabled service alone': upgradeDisabled,
  'a purge leaves nothing': purge,
  'an upgrade from a release keeps state, drop-ins, variables and root-only files working': upgradeReleased,
};

// Another commit can be named on the command line.
const RELEASE = process.argv[2] ?? '3cfaade';

const timeout = 40 * 60_000;
t.setTimeout(timeout);

t.test('the packages on a host with no Node', { skip: whyNoLab(), timeout }, async (t) => {
  const folder = mkdtempSync(join(tmpdir(), 'drivewatch-packages-'));
  t.teardown(() => rmSync(folder, { recursive: true }));
  const oldDeb = await releasedDeb(RELEASE);
  const build = (version, formats) => buildPackages({ folder, architectures: ['amd64'], version, formats });
  const [newDeb, newRpm, archive] = await build('1.0.0', ['deb', 'rpm', 'tar']);
  const [oldRpm] = await build('1.0.0-rc.1', ['rpm']);
  const files = {
    '/root/old.deb': { from: oldDeb },
    '/root/new.deb': { from: newDeb },
    '/root/old.rpm': { from: oldRpm },
    '/root/new.rpm': { from: newRpm },
    '/root/drivewatch.tar.gz': { from: archive },
    // An emulated start is slow.
    '/etc/systemd/system/drivewatch.service.d/lab.conf': '[Service]\nTimeoutStartSec=4min\nRestartSec=1s\n',
  };
  const guest = await boot({ drives: DRIVES, files });
  t.teardown(guest.stop);
  const host = await watchService(guest, DRIVES);
  for (const [name, step] of Object.entries(STEPS)) {
    await t.test(name, { timeout }, (t) => step(t, host));
    if ([tarball, installRpm, install].includes(step) && !t.passing()) break;
  }
  if (!t.passing()) t.comment(await guest.output('journalctl -u drivewatch -u drivewatch-probe -a -o cat -n 60'));
});
