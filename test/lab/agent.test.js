import t from 'tap';
import { startHost } from './host.js';
import { BAD_DRIVE, badSector } from './scenarios/bad-sector.js';
import { criticalWarning } from './scenarios/critical-warning.js';
import { healthyDrives } from './scenarios/healthy-drives.js';
import { hotPlug } from './scenarios/hot-plug.js';
import { prometheus } from './scenarios/prometheus.js';
import { readings } from './scenarios/readings.js';
import { records } from './scenarios/records.js';
import { sandbox } from './scenarios/sandbox.js';
import { selfTests } from './scenarios/self-tests.js';
import { hang, start, stop, wrongSetting } from './scenarios/service.js';
import { slowDrive } from './scenarios/slow-drive.js';
import { stateFolder } from './scenarios/state-folder.js';
import { whyNoLab } from './unavailable.js';

const DRIVES = [
  ...['NVME0', 'NVME1', 'NVME2', 'NVME3'].map((serial) => ({ type: 'nvme', serial })),
  { type: 'sata', serial: 'SATA0', model: 'INTEL SSDSC2KB480G8' },
  { type: 'sata', serial: 'SATA1' },
  BAD_DRIVE,
  { type: 'sas' },
];

// They share one boot, in this order: those that need healthy drives come before those that do harm.
const SCENARIOS = {
  'the service gets ready, feeds its watchdog and is not root': start,
  'every drive is read with the values that the tools give': readings,
  'Prometheus scrapes the agent and promtool finds no fault': prometheus,
  'a throttled drive, and no other, is reported slow': slowDrive,
  'a bad sector gives kernel.error on that drive alone': badSector,
  'a critical warning makes its drive critical and opens a ticket': criticalWarning,
  'a pulled drive is missing, and its replacement closes the ticket': hotPlug,
  'the drives that came to no harm stayed ok': healthyDrives,
  'the service stops cleanly': stop,
  'pushed records and journal lines follow the schema': records,
  'the watchdog restarts a daemon that hangs': hang,
  'a scheduled self-test runs and its result is reported': selfTests,
  'a full, read-only or frozen state folder stops nothing': stateFolder,
  'the sandbox lets drives be read and not written': sandbox,
  'a wrong setting stops the service for good': wrongSetting,
};

const timeout = 30 * 60_000;
t.setTimeout(timeout);

t.test('the packed product on a real kernel under systemd', { skip: whyNoLab(), timeout }, async (t) => {
  const host = await startHost(t, DRIVES);
  for (const [name, scenario] of Object.entries(SCENARIOS)) {
    await t.test(name, { timeout }, (t) => scenario(t, host));
    if (scenario === start && !t.passing()) break;
  }
  if (!t.passing()) t.comment(await host.guest.output('journalctl -u drivewatch -a -o cat -n 60'));
});
