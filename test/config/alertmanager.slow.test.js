// The shipped rules and routes in a real Prometheus and a real Alertmanager, with every duration shortened alike.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import t from 'tap';
import { parse } from 'yaml';
import { debianTool } from '../support/debian.js';
import { freePort, startServer } from '../support/prometheus.js';
import { rulesPath, selector } from '../support/rules.js';
import { until } from '../support/until.js';

t.setTimeout(300_000);

const skip = !process.env.CI && spawnSync('unshare', ['-rm', 'true']).status !== 0 && 'user namespaces are off';
const MINUTE_MS = 500;
const DOCS = 'https://wiki.example.org/drivewatch';
const hurried = (path) =>
  readFileSync(path, 'utf8').replace(
    /(?<=\[|(?:for|interval|wait): )(\d+)([smh])\b/g,
    (_, count, unit) => `${count * { s: 1 / 60, m: 1, h: 60 }[unit] * MINUTE_MS}ms`,
  );

const finding = (drive, code, level) => ['finding_level', { drive, code, action: 'replace_drive' }, level];
const member = (drive, state, name = 'md0') => ['used_by_info', { drive, kind: 'md', name, state }, 1];
const array = (degraded, name = 'md0') => ['array_degraded', { kind: 'md', name }, degraded];
const MIRROR = [member('A', 'active'), member('B', 'active'), array(0)];
const BROKEN = [member('B', 'active'), array(1)];
const thrownOut = (drive) => [member(drive, 'failed'), finding(drive, 'array_member_failed', 2)];

// Each host starts as MIRROR, shows its `trouble`, and shows `later` once it has notified.
const HOSTS = {
  healthy: { trouble: [...MIRROR, finding('A', 'old_damage', 1), finding('B', 'slow', 1)], sent: [] },
  dying: {
    trouble: [...BROKEN, ...thrownOut('A'), finding('A', 'smart_failed', 3), finding('A', 'slow', 2)],
    later: [...BROKEN, finding('A', 'unreadable', 3), finding('A', 'missing', 3)],
    sent: ['page DriveCritical A'],
  },
  unreadable: {
    trouble: [
      ...BROKEN,
      ...thrownOut('A'),
      finding('A', 'smart_failed', 3),
      finding('A', 'slow', 2),
      finding('A', 'unreadable', 3),
    ],
    sent: ['page DriveUnreadable A'],
  },
  pulled: {
    trouble: [...BROKEN, finding('A', 'missing', 3), finding('A', 'io_errors', 3)],
    sent: ['page DriveMissing A'],
  },
  'thrown out of two arrays': {
    trouble: [...BROKEN, ...thrownOut('A'), member('A', 'failed', 'md1'), array(1, 'md1')],
    sent: ['ticket DriveWarning A'],
  },
  'two drives': {
    trouble: [array(1), finding('A', 'missing', 3), member('B', 'active'), finding('B', 'smart_failed', 3)],
    sent: ['page DriveCritical B', 'page DriveMissing A'],
  },
  'one after the other': {
    trouble: [finding('A', 'smart_failed', 3)],
    later: [finding('A', 'smart_failed', 3), finding('B', 'smart_failed', 3)],
    sent: ['page DriveCritical A', 'page DriveCritical B'],
  },
  worsening: {
    trouble: [finding('A', 'reallocations_growing', 2)],
    later: [finding('A', 'reallocations_growing', 3)],
    sent: ['page DriveCritical A', 'ticket DriveWarning A'],
  },
  'worsening under one name': {
    trouble: [finding('A', 'unreadable', 2)],
    later: [finding('A', 'unreadable', 3)],
    sent: ['page DriveUnreadable A', 'ticket DriveUnreadable A'],
  },
  'another array': {
    trouble: [...BROKEN, finding('A', 'missing', 3), array(1, 'md1')],
    sent: ['page DriveMissing A', 'ticket ArrayDegraded md1'],
  },
  controller: {
    trouble: [array(1), ...[...'ABC'].map((drive) => finding(drive, 'missing', 3))],
    sent: ['page HostDrivesLost'],
  },
  'left degraded': {
    trouble: [...BROKEN, finding('A', 'missing', 3)],
    later: BROKEN,
    sent: ['page DriveMissing A', 'ticket ArrayDegraded md0'],
  },
};

async function listen(t, handle) {
  const server = createServer(handle).listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.teardown(() => server.close().closeAllConnections());
  return `127.0.0.1:${server.address().port}`;
}

async function startAlertmanager(t, webhook) {
  const config = parse(hurried(new URL('../../config/alertmanager.yaml', import.meta.url)));
  for (const { webhook_configs } of config.receivers)
    for (const hook of webhook_configs) hook.url = `http://${webhook}/`;
  // startServer takes the test's folder, so this and the rules go in the parent's.
  const cwd = t.parent.testdir({ 'am.yml': JSON.stringify(config), 'rules.yml': hurried(rulesPath('alerts')) });
  const address = `127.0.0.1:${await freePort()}`;
  const flags = [
    '--config.file=am.yml',
    '--storage.path=data',
    `--web.listen-address=${address}`,
    '--cluster.listen-address=',
  ];
  const program = debianTool('prometheus-alertmanager', 'usr/bin/prometheus-alertmanager');
  // Debian's build reads its templates from a fixed path, so it gets its own /usr/share in a private mount namespace.
  const share = debianTool('prometheus-alertmanager', 'usr/share');
  const unpacked = ['-rm', 'sh', '-c', 'mount --bind "$0" /usr/share && exec "$@"', share, program];
  const child = spawn('unshare', [...unpacked, ...flags, '--log.level=error'], {
    cwd,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const closed = once(child, 'close');
  t.teardown(() => child.kill('SIGKILL') && closed);
  await until(
    () =>
      fetch(`http://${address}/-/ready`).then(
        ({ ok }) => ok,
        () => false,
      ),
    'Alertmanager',
    60,
  );
  return { address, rules: `${cwd}/rules.yml` };
}

t.test('one failing drive is one notification', { skip }, async (t) => {
  const notifications = [];
  const of = (host) => notifications.filter(({ alerts }) => alerts.some(({ labels }) => labels.instance === host));
  const webhook = await listen(t, async (request, response) => {
    notifications.push(await json(request));
    response.end();
  });
  let begun = false;
  const exposition = ([instance, { trouble, later = trouble }]) =>
    [
      ['start_time_seconds', {}, 0],
      ['drive_info', { drive: 'A', device: 'sda' }, 1],
      ...(begun ? (of(instance).length > 0 ? later : trouble) : MIRROR),
    ].map(([name, labels, value]) => `${selector(`drivewatch_${name}`, { instance, ...labels })} ${value}\n`);
  const target = await listen(t, (_, response) => response.end(Object.entries(HOSTS).flatMap(exposition).join('')));

  const alertmanager = await startAlertmanager(t, webhook);
  const address = `127.0.0.1:${await freePort()}`;
  const ask = startServer(t, 'prometheus', address, {
    global: { scrape_interval: `${MINUTE_MS}ms`, external_labels: { drivewatch_docs: DOCS } },
    rule_files: [alertmanager.rules],
    alerting: { alertmanagers: [{ static_configs: [{ targets: [alertmanager.address] }] }] },
    scrape_configs: [{ job_name: 'drivewatch', honor_labels: true, static_configs: [{ targets: [target] }] }],
  });
  await until(async () => (await ask('agent:drivewatch_silent:bool'))?.length, 'the rules to run', 60);
  await until(
    async () => (await (await fetch(`http://${address}/api/v1/alertmanagers`)).json()).data.activeAlertmanagers.length,
    'Prometheus to find Alertmanager',
    60,
  );
  begun = true;

  const hosts = Object.entries(HOSTS);
  await until(() => hosts.every(([host, { sent }]) => of(host).length >= sent.length), 'the notifications', 90).catch(
    t.error,
  );
  // Ten more minutes of the rules, in which a notification too many would come.
  const now = Date.now() / 1000;
  const later = `max(timestamp(agent:drivewatch_silent:bool)) > ${now + (10 * MINUTE_MS) / 1000}`;
  await until(async () => (await ask(later))?.length, 'further evaluations', 60);

  const inWords = ({ receiver, alerts }) =>
    [
      receiver.replace('drivewatch-', ''),
      ...alerts.flatMap(({ labels }) => [labels.alertname, labels.name ?? labels.drive ?? []].flat()),
    ].join(' ');
  for (const [host, { sent }] of hosts) t.same(of(host).map(inWords).sort(), sent, host);
  t.equal(notifications.length, hosts.flatMap(([, { sent }]) => sent).length, 'there is no other');
  for (const { commonLabels, commonAnnotations } of notifications)
    t.equal(commonAnnotations.runbook_url, `${DOCS}/alerts.md#${commonLabels.alertname.toLowerCase()}`);
  t.equal(
    of('thrown out of two arrays')[0].commonAnnotations.description,
    [
      'Device sda.',
      `array_member_failed: replace_drive (${DOCS}/findings.md#array_member_failed)`,
      'md array md0 is degraded without it. Pull none of its working members.',
      'md array md1 is degraded without it. Pull none of its working members.',
    ].join('\n'),
  );
});
