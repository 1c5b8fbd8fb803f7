import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import t from 'tap';
import { listenProblem } from '#agent/daemon/jobs/web';
import { hardDisk, nvmeDrive, sataSsd, virtioDisk } from '#scripts/simulator/drives';
import { connect, drivewatch, follow, furtherReads, startDaemon, startHost } from '../../support/daemon.js';
import { dataFiles, dataPath, needsData } from '../../support/data.js';
import { seriesIn, withoutAdditions } from '../../support/exposition.js';
import { scriptedSmartctl } from '../../support/scripted-smartctl.js';

t.setTimeout(600_000);

const CLI = fileURLToPath(import.meta.resolve('#agent/cli/main'));
const MODE = '--compat.smartctl-exporter';
const scrape = async (daemon, path = '/metrics') => (await daemon.get(path)).text();
const labelsIn = (text) =>
  [...text.matchAll(/^smartctl_device_capacity_bytes\{device="(.*)"/gm)].map(([, name]) => name).sort();
const serves = (daemon, ...labels) =>
  daemon.until(async () => `${labelsIn(await scrape(daemon))}` === `${labels}`, `the series of ${labels}`);

async function standIn(t, host, ...flags) {
  const daemon = follow(t, [CLI, MODE, ...host.flags, '--web.listen-address', '127.0.0.1:0', ...flags]);
  return Object.assign(daemon, await connect(daemon));
}

t.test("the exporter's command line gives its metrics beside ours, for as long as they are true", async (t) => {
  const host = startHost(t, [sataSsd('sda'), hardDisk('sdb'), sataSsd('sdc'), nvmeDrive('nvme0n1'), virtioDisk('vda')]);
  const line = `--smartctl.interval=0.5s --smartctl.rescan 10m --smartctl.device-exclude=^sdc$|dev --log.level=debug
    --smartctl.powermode-check=STANDBY --web.telemetry-path=/smart --log.format=json`;
  const daemon = await standIn(t, host, ...line.split(/\s+/));
  await serves(daemon, 'nvme0', 'sda', 'sdb');
  const text = await scrape(daemon, '/smart');
  t.match(text, /^smartctl_devices 3$/m);
  t.match(text, /^smartctl_device_available_spare\{device="nvme0"\} 100$/m);
  t.match(text, /^drivewatch_drive_up\{/m);
  t.ok(
    host.calls().some(({ args }) => args[0] === 'get-log'),
    'nvme-cli still reads the NVMe drive',
  );
  const asked = host.calls().filter(({ args }) => args.includes('/dev/sda'));
  t.ok(
    asked.length > 0 && asked.every(({ args }) => args.includes('devstat') && args.includes('error')),
    'one command serves both',
  );

  host.update('sdb', { behaviour: 'standby' });
  host.update('sda', { behaviour: 'fail' });
  await daemon.reading('sdb', ({ state }) => state === 'standby');
  await serves(daemon, 'nvme0', 'sdb');
  t.match(await scrape(daemon), /^smartctl_devices 3$/m, 'an unreadable drive still counts');

  const records = JSON.stringify([await daemon.drives(), daemon.records]);
  t.equal(await daemon.stop(), 0);
  const folder = host.flags.find((flag) => flag.startsWith('--state.dir=')).split('=')[1];
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const bytes = files.map((file) => readFileSync(join(file.parentPath ?? file.path, file.name), 'latin1')).join('');
  const frames = bytes
    .split('DWF1')
    .slice(1)
    .map((frame) => Buffer.from(frame, 'latin1'));
  const stored = frames
    .map((frame) => gunzipSync(frame.subarray(4, 4 + frame.readUInt32LE()), { finishFlush: 2 }))
    .join('');
  t.match(stored, 'power_on_hours');
  t.notMatch(stored + records, /json_format_version|nvme_smart_health_information_log/);
});

t.test('the daemon serves every recorded series', needsData, async (t) => {
  const host = startHost(t, []);
  const smartctl = scriptedSmartctl(host);
  const expected = new Map();
  const devices = dataFiles('smartctl-exporter').map(({ name, text }, index) => {
    const reply = JSON.parse(readFileSync(dataPath('smartctl-json', name.replace(/prom$/, 'json')), 'utf8'));
    // Most were recorded as sda.
    reply.device.name = `/dev/d${index}`;
    smartctl.reply(`d${index}`, reply, reply.smartctl.exit_status);
    const member = reply.device.type.includes(',') ? `_${reply.device.type.replace(',', '_')}` : '';
    for (const [key, value] of seriesIn(text.replace(/\bdevice="[^"]*"/g, `device="d${index}${member}"`))) {
      if (key.includes('device="')) expected.set(key, value);
    }
    return `--smartctl.device=/dev/d${index}`;
  });
  const daemon = await standIn(t, host, ...devices);
  await daemon.until(async () => labelsIn(await scrape(daemon)).length === devices.length, 'all reads');
  const served = [...seriesIn(await scrape(daemon))].filter(([key]) => key.includes('device="'));
  t.strictSame(withoutAdditions(served), Object.fromEntries(expected));
});

t.test('named drives join the scan, filters see labels, and our own logs do not spoil the exit status', async (t) => {
  const host = startHost(t, [sataSsd('sda'), sataSsd('sdb')]);
  const smartctl = scriptedSmartctl(host);
  const plain = `case "$*" in *devstat*) ;; *) . ./plain ;; esac`;
  smartctl.drive('plain', sataSsd('sda'));
  smartctl.drive('sda', sataSsd('sda'), {}, 4, plain);
  smartctl.drive('sdb', sataSsd('sdb'));
  smartctl.scan(['/dev/bus/0', 'megaraid,1'], ['/dev/bus/0', 'megaraid,2']);
  smartctl.drive('0megaraid,1', sataSsd('sdx'), { device: { name: '/dev/bus/0', type: 'sat+megaraid,1' } });
  const flags = ['--smartctl.scan', '--smartctl.device=/dev/sdb', '--smartctl.device-exclude=sdb|bus_0_megaraid_2'];
  const daemon = await standIn(t, host, ...flags);
  await serves(daemon, 'bus_0_sat+megaraid_1', 'sda', 'sdb');
  t.same(smartctl.calls('megaraid,2'), []);
  t.equal(await daemon.metric('smartctl_device_smartctl_exit_status', 'sda'), 0);
});

t.test('off, nothing more is asked or served; SIGHUP turns the mode and hashing on and off', async (t) => {
  const host = startHost(t, [sataSsd('sda', { serial: 'ZX81K2048' }), nvmeDrive('nvme0n1')]);
  const daemon = await startDaemon(t, host);
  const reload = async (config) => {
    const seen = daemon.events('agent.reloaded').length;
    writeFileSync(join(host.dir, 'config.yaml'), JSON.stringify(config));
    daemon.child.kill('SIGHUP');
    await daemon.until(() => daemon.events('agent.reloaded').length > seen, 'the reload');
  };
  await daemon.reading('nvme0n1');
  await furtherReads(host, 'sda', 1);
  t.equal(seriesIn(await scrape(daemon)).size, 0);
  t.notOk(host.calls().some(({ args }) => args.includes('-A') && args.includes('/dev/nvme0')));

  const compat = { smartctl_exporter: true };
  await reload({ compat });
  await serves(daemon, 'nvme0', 'sda');
  t.match(await scrape(daemon), 'serial_number="ZX81K2048"');
  await reload({ compat, privacy: { hash_serials: true } });
  const text = await scrape(daemon);
  t.notMatch(text, 'ZX81K2048');
  t.match(text, `serial_number="${(await daemon.reading('sda')).drive.serial}"`, 'the hash is that of our own metrics');
  await reload({});
  t.equal(seriesIn(await scrape(daemon)).size, 0);
});

t.test('a refused flag and a taken port name their cause', async (t) => {
  t.match(await drivewatch([MODE, '--web.systemd-socket']), { exitCode: 78, stderr: /"msg":"--web.systemd-socket: / });
  t.match(listenProblem(':9633', { code: 'EADDRINUSE' }), /:9633: .*most likely smartctl_exporter/);
  t.notMatch(listenProblem(':19633', { code: 'EADDRINUSE' }), /smartctl_exporter/);
});
