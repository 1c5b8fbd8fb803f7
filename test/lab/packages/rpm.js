import { CONFIG, STATE } from './service.js';
import { SCRIPT } from './tarball.js';

// The guest is Debian: its rpm knows of no installed package, and so of no dependency that is met.
const rpm = (guest, words) => guest.output(`rpm --nodeps ${words} 2>&1`, 600);
const REINSTALL = '--reinstall /root/new.rpm';
// What rpm prints when a script fails. Its exit code does not always tell.
const SCRIPT_FAILED = /scriptlet failed/;

export async function installRpm(t, { guest, checkRunning }) {
  t.match(await rpm(guest, '-i /root/old.rpm'), /drivewatch is running/);
  await checkRunning(t, '/usr');
  t.match(await guest.run(SCRIPT), { code: 1, stderr: /rpm -e drivewatch/ }, "the tarball's script refuses");
}

export async function upgradeRpm(t, { guest, unit, readings, addLabel }) {
  await addLabel();
  const [pid, probePid] = [await unit('MainPID'), await unit('MainPID', 'drivewatch-probe')];
  await guest.output(`touch ${STATE}/mark`);
  t.match(await rpm(guest, '-U /root/new.rpm'), /drivewatch is running/);
  t.equal(await guest.output("rpm -q --qf '%{VERSION} ' drivewatch"), '1.0.0', 'the release replaces its candidate');
  t.same([await unit('UnitFileState'), await unit('SubState')], ['enabled', 'running']);
  t.notOk([pid, '0'].includes(await unit('MainPID')), 'the agent is restarted');
  t.notOk([probePid, '0'].includes(await unit('MainPID', 'drivewatch-probe')), 'as is the probe');
  t.has((await readings())[0], { labels: { rack: 'r4' } }, 'with the edited config');
}

export async function removeRpm(t, { guest, leftRunning, traces }) {
  t.notMatch(await rpm(guest, '-e drivewatch'), SCRIPT_FAILED);
  t.equal(await leftRunning(), '');
  t.same((await traces()).sort(), ['/etc/drivewatch', '/var/lib/drivewatch', STATE]);
  t.equal(await guest.output('ls /etc/drivewatch'), 'config.yaml');
  t.match(await guest.output(`cat ${CONFIG}`), /^label: \{rack: r4\}/m);
  t.has(await guest.run(`ls ${STATE}/mark`), { code: 0 }, 'the state is there');
}

export async function failedStartRpm(t, { guest, unit }) {
  await guest.output(`sed -i s/:9633/:9634/ ${CONFIG}; systemd-run -u other busybox httpd -f -p 9634 -h /tmp`);
  await guest.until('the port to be taken', () => guest.output('ss -Hltn sport = 9634'));
  const said = await rpm(guest, '-i /root/new.rpm');
  t.match(said, /did not start:\n.*9634/s, "rpm shows the cause, with the kept config's port");
  t.notMatch(said, SCRIPT_FAILED);
  t.same([await unit('UnitFileState'), await unit('SubState')], ['enabled', 'failed']);
  await guest.output('systemctl stop other');
}

export async function upgradeUnwantedRpm(t, { guest, unit, leftRunning }) {
  for (const [command, state] of Object.entries({ disable: 'disabled', mask: 'masked' })) {
    await guest.output(`systemctl ${command} drivewatch`);
    t.match(await rpm(guest, REINSTALL), `service is ${state}, and stays so`);
    t.equal(await unit('UnitFileState'), state);
    t.equal(await leftRunning(), '');
  }
  await guest.output('systemctl unmask drivewatch');
}

export async function purgeRpm(t, { guest, unit, traces }) {
  await guest.run(`echo 'smartctl: {interval: 5}' >>${CONFIG}; systemctl start drivewatch`);
  t.equal(await unit('SubState'), 'failed');
  const said = await rpm(guest, '-e drivewatch');
  t.equal(await guest.output("systemctl list-units --no-legend --failed 'drivewatch*'"), '');
  await guest.output(/run: (rm .*)/.exec(said)[1]);
  t.same(await traces(), []);
}
