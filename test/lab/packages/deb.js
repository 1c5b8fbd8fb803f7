import { CONFIG, STATE } from './service.js';

const dpkgStatus = (guest) => guest.output('dpkg -s drivewatch | grep ^Status');

export async function install(t, { guest, checkRunning, exposure }) {
  t.not((await guest.run('command -v node || command -v nodejs')).code, 0, 'the host has no Node');
  await guest.output('dpkg -i /root/new.deb');
  await checkRunning(t, '/usr');
  const score = await exposure();
  t.ok(score < 2, `systemd-analyze security gives ${score}`);
  const status = await guest.run('drivewatch status');
  t.match(status, { code: 0, stdout: /nvme1n1/ });
  t.notMatch(status.stdout, /^Cannot see/m, 'the service sees everything');
}

export async function remove(t, { guest, addLabel, leftRunning }) {
  await addLabel();
  await guest.output('dpkg -r drivewatch');
  t.equal(await leftRunning(), '');
  t.not((await guest.run('test -e /usr/bin/drivewatch -o -e /usr/lib/drivewatch')).code, 0, 'the program is gone');
  t.match(await guest.output(`cat ${CONFIG}`), /^label: \{rack: r4\}/m);
  t.not(await guest.output(`find ${STATE} -type f -size +0`), '', 'the state is there');
}

export async function takenPort(t, { guest, unit, leftRunning }) {
  await guest.output('systemd-run -u smartctl_exporter busybox httpd -f -p 9633 -h /tmp');
  await guest.until('the port to be taken', () => guest.output('ss -Hltn sport = 9633'));
  const said = await guest.output('dpkg -i /root/new.deb 2>&1');
  t.equal(await dpkgStatus(guest), 'Status: install ok installed');
  t.match(said, /did not start:\n.*9633.*(another program|smartctl_exporter)/s, 'dpkg shows the cause');
  t.match(await guest.output('journalctl -q -u drivewatch -o cat -n 20'), /9633.*smartctl_exporter/, 'as does the log');
  t.equal(await unit('SubState'), 'failed', 'no restart is pending');
  t.equal(await unit('NRestarts'), '0');
  await guest.until('the probe to stop', async () => (await leftRunning()) === '');
  t.equal(await guest.output('systemctl is-active smartctl_exporter'), 'active', 'the other program is left alone');

  await guest.output('systemctl stop smartctl_exporter; systemctl start drivewatch');
  t.equal(await unit('SubState'), 'running', 'it starts once the port is free');
}

export async function upgradeDisabled(t, { guest, unit, leftRunning }) {
  await guest.output('systemctl disable --now drivewatch');
  t.notMatch(await guest.output('dpkg -i /root/new.deb 2>&1'), /did not start/);
  t.same([await unit('UnitFileState'), await unit('ActiveState')], ['disabled', 'inactive']);
  t.equal(await leftRunning(), '');
  await guest.output('systemctl enable drivewatch');
}

export async function purge(t, { guest, traces }) {
  t.ok((await traces()).includes(STATE), 'there is state to purge');
  await guest.output('dpkg -P drivewatch');
  t.same(await traces(), []);
}
