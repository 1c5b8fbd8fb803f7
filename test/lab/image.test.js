import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import t from 'tap';
import { VERSION } from '#agent/export/metrics/agent-series';
import { buildPackages } from '#scripts/package/build';
import { imageName } from '#scripts/package/image';
import { readManifest } from '../support/manifest.js';
import { boot } from './guest/boot.js';
import { DRIVES, LAYOUT, uses } from './image/layout.js';
import { bySerial, NODE, podFiles, startPod } from './image/pod.js';
import { NO_CAPABILITY } from './packages/service.js';
import { BAD_DRIVE } from './scenarios/bad-sector.js';
import { whyNoLab } from './unavailable.js';

const FRESH = { type: 'nvme', serial: 'FRESH' };
/** CAP_DAC_OVERRIDE, CAP_SYS_RAWIO, CAP_SYS_ADMIN, CAP_MKNOD and CAP_SYSLOG. */
const FIVE_CAPABILITIES = '0000000408220002';
const RELIABILITY_DEGRADED = 4;

const count = (readings) => Object.keys(readings).length;
const jsonLines = (text) => text.split('\n').flatMap((line) => (line.startsWith('{') ? JSON.parse(line) : []));
const timeout = 40 * 60_000;
t.setTimeout(timeout);

t.test("the image as the DaemonSet's pod, under podman", { skip: whyNoLab(), timeout }, async (t) => {
  const folder = mkdtempSync(join(tmpdir(), 'drivewatch-image-'));
  t.teardown(() => rmSync(folder, { recursive: true }));
  const [archive] = await buildPackages({ folder, architectures: ['amd64'], formats: ['image'] });
  const files = { '/root/image.tar': { from: archive }, ...podFiles() };
  // Without vector instructions, which are slow to emulate.
  const guest = await boot({ drives: DRIVES, files, keepsTime: true, qemuArguments: ['-cpu', 'Nehalem'] });
  t.teardown(guest.stop);
  await guest.output(LAYOUT);
  t.match(await guest.output('podman load -q -i /root/image.tar', 1200), imageName(VERSION));
  let pod = await startPod(guest);
  const step = (name, run) => t.test(name, { timeout }, run);
  const tickets = async () => jsonLines((await pod.exec('drivewatch ticket list --json')).stdout);
  let opened;

  await step("reads every drive, and tells of the node's name and mounts", async (t) => {
    const readings = await pod.readings('all drives to be read', (all) => count(all) === DRIVES.length);
    for (const [serial, reading] of Object.entries(readings))
      t.has(reading, { host: NODE, health: { level: 'ok' } }, serial);
    t.strictSame(uses(readings), {
      MIRROR0: [['/data', 'md0'], true],
      MIRROR1: [['/boot/efi', '/data', 'md0'], false],
      LONE: [['/srv/lone'], false],
      BADSECTOR: [[], undefined],
      SAS: [['swap'], false],
    });
    const { startupProbe, livenessProbe, readinessProbe } = readManifest().DaemonSet.spec.template.spec.containers[1];
    for (const path of new Set([startupProbe, livenessProbe, readinessProbe].map(({ httpGet }) => httpGet.path)))
      t.has(await pod.get(path), { code: 0 }, path);
    t.match(await pod.exec('drivewatch status'), { code: 0, stdout: '/srv/lone' });
  });

  await step('gives the agent no privilege and no disk, and the probe no network', async (t) => {
    const [agent, probe] = await pod.pids();
    const status = async (pid) =>
      Object.fromEntries((await guest.output(`cat /proc/${pid}/status`)).split('\n').map((line) => line.split(/:\s*/)));
    const Uid = Array(4).fill(9633).join('\t');
    t.has(await status(agent), { ...NO_CAPABILITY, Uid });
    t.has(await status(probe), { Uid, CapEff: FIVE_CAPABILITIES, CapBnd: FIVE_CAPABILITIES, NoNewPrivs: '1' });
    const devices = (pid) =>
      guest.output(`find /proc/${pid}/root/dev/ -type b -o -name 'nvme*' -o -name 'sg*' -o -name kmsg`);
    t.equal(await devices(agent), '');
    t.match(await devices(probe), '/dev/sda');
    t.match(await guest.output(`cat /proc/${agent}/mountinfo`), /^\S+ \S+ \S+ \/ \/ ro,/m, 'a read-only root');
    t.same((await guest.output(`cat /proc/${probe}/net/dev`)).match(/\S+:/g), ['lo:']);
  });

  await step('sees a drive that is plugged in, and a mount that is made, after its start', async (t) => {
    await guest.plug(FRESH, 2);
    await guest.output(
      'mkdir /srv/moved; umount /srv/lone; mount $(lsblk -dnpo NAME,SERIAL | sed -n "s/ *LONE$//p") /srv/moved',
    );
    const { FRESH: fresh, LONE: lone } = await pod.readings(
      'the new drive and mount',
      (all) => all.FRESH && all.LONE.used_by[0]?.name === '/srv/moved',
    );
    t.same([fresh.health.level, lone.safe_to_pull], ['ok', false]);
  });

  await step('finds a fault in the kernel log and one in SMART, and blames no other drive', async (t) => {
    const { device } = (await pod.readings('a reading', (all) => all.BADSECTOR)).BADSECTOR.drive;
    await guest.run(`dd if=${device} of=/dev/null iflag=direct count=1 skip=${BAD_DRIVE.badSector}`);
    await guest.setCriticalWarning(FRESH.serial, RELIABILITY_DEGRADED);
    const {
      BADSECTOR,
      FRESH: _,
      ...others
    } = await pod.readings(
      'both findings',
      (all) => all.BADSECTOR?.health.level === 'warning' && all.FRESH?.health.level === 'critical',
    );
    t.match(BADSECTOR.health.findings[0].code, /^(io|media)_errors$/);
    t.same(
      Object.values(others).map(({ health }) => health.level),
      Array(4).fill('ok'),
    );
    opened = await tickets();
    t.ok(
      opened.some(({ drive }) => drive.serial === FRESH.serial),
      'it has a ticket',
    );
  });

  await step('keeps its tickets and findings in the next pod', async (t) => {
    await guest.output('podman pod rm --force --time=60 drivewatch');
    // Neither fault can be seen again, so only the stored state knows of them.
    await guest.output('dmesg --clear');
    await guest.pull(FRESH.serial);
    pod = await startPod(guest);
    const { BADSECTOR } = await pod.readings('all drives to be read', (all) => count(all) === DRIVES.length);
    t.equal(BADSECTOR.health.level, 'warning');
    const ids = (list) => list.map(({ ticket }) => ticket).sort();
    t.same(ids(await tickets()), ids(opened));
    t.equal(await guest.output('stat -c "%u %a" /var/lib/drivewatch-pod'), '9633 700');
  });

  if (!t.passing()) t.comment((await guest.run('podman logs --tail=40 drivewatch-probe drivewatch-agent 2>&1')).stdout);

  await step("with none of the manifest's mounts, promises nothing and names no false mount", async (t) => {
    const run = `podman run --privileged --user=0 --network=none -v /data:/d ${imageName(VERSION)} status --json`;
    const { stdout, stderr } = await guest.run(run, 900);
    t.strictSame(
      uses(bySerial(jsonLines(stdout))),
      {
        MIRROR0: [['/dev/md0', 'md0'], undefined],
        MIRROR1: [['/dev/md0', 'md0'], undefined],
        LONE: [undefined, undefined],
        BADSECTOR: [undefined, undefined],
        SAS: [['swap'], false],
      },
      stderr,
    );
  });
});
