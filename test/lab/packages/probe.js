import { setTimeout as sleep } from 'node:timers/promises';
import { inSandbox } from '../sandbox.js';
import { CONFIG } from './service.js';

const SOCKET = '/run/drivewatch-probe/probe.sock';
// Sends each line of its input as a request, and prints the head of the reply.
const CLIENT = `
import socket, struct, sys
for line in sys.stdin:
    probe = socket.socket(socket.AF_UNIX)
    probe.connect("${SOCKET}")
    probe.sendall(line.encode())
    replies, head = probe.makefile("rb"), b""
    while not head:
        head = replies.read(struct.unpack(">II", replies.read(8))[0])
    print(head.decode())`;

const run = (tool, ...args) => ({ ask: 'run', tool, args });
const REFUSED = {
  'another program': run('id'),
  'a flag outside the table': run('smartctl', '-x', '/dev/sda'),
  'a file for a device': run('smartctl', '-i', '/etc/hostname'),
  'a file to read': { ask: 'file', name: '/etc/hostname' },
  'a self-test that the config does not allow': run('smartctl', '-t', 'short', '/dev/sda'),
};

export async function refusals(t, { guest, unit }) {
  const requests = [run('smartctl', '-i', '/dev/sda'), ...Object.values(REFUSED)].map((one) => JSON.stringify(one));
  const ask = (prefix) => guest.run(`${prefix} python3 -S -c '${CLIENT}' <<'END'\n${requests.join('\n')}\nEND`);
  const [allowed, ...others] = (await ask('')).stdout.trim().split('\n').map(JSON.parse);
  t.has(allowed, { state: 'exited', exitCode: 0 }, 'a command of the table runs');
  for (const [index, name] of Object.keys(REFUSED).entries()) t.has(others[index], { state: 'refused' }, name);

  const stranger = await ask('setpriv --reuid=nobody --regid=nogroup --groups=disk');
  t.match(stranger, { code: 1, stdout: /^$/, stderr: /Permission denied/ }, 'another user cannot open the socket');
  const interfaces = await guest.output(`cat /proc/${await unit('MainPID', 'drivewatch-probe')}/net/dev`);
  t.same(interfaces.match(/\w+(?=:)/g), ['lo'], 'the probe has no network');
}

export async function kills(t, { guest, unit, get, readings }) {
  const INTERVAL_SECONDS = 2;
  const probePid = () => unit('MainPID', 'drivewatch-probe');
  const readAgain = async (what) => {
    const since = Number(await guest.output('date +%s')) * 1000 + 1000;
    const isFresh = ({ last_success }) => Date.parse(last_success) > since;
    await guest.until(`reads after ${what}`, async () => (await readings().catch(() => [{}])).every(isFresh));
  };
  await guest.output(`cp ${CONFIG} /tmp/config.yaml
    sed -i 's/^smartctl:/&\\n  interval: ${INTERVAL_SECONDS}s/' ${CONFIG}; systemctl reload drivewatch`);
  await readAgain('a reload');

  const [agent, probe] = [await unit('MainPID'), await probePid()];
  await guest.output(`kill -KILL ${probe}`);
  await readAgain("the probe's death");
  t.not(await probePid(), probe, 'systemd starts another probe');

  await guest.output('systemctl stop drivewatch-probe.socket');
  await guest.until('word that the probe is down', async () =>
    /^drivewatch_probe_up\S* 0$/m.test(await (await get('/metrics')).text()),
  );
  t.match(await guest.run('drivewatch status'), { code: 3, stdout: /^Cannot see the drives.*the probe at/m });
  // A drive that fails three reads in a row is taken for dead.
  await sleep(5 * INTERVAL_SECONDS * 1000);
  await guest.output('systemctl start drivewatch-probe.socket');
  await readAgain("the probe's absence");
  t.equal(await unit('MainPID'), agent, 'the agent outlives the probe');

  await guest.output(`kill -KILL ${agent}`);
  await readAgain("the agent's death");
  const levels = (await readings()).map(({ health }) => health.level);
  t.same(new Set(levels), new Set(['ok']));
  const log = await guest.output('journalctl --sync; journalctl -q -a -o cat -t drivewatch');
  t.same(log.match(/.*"event":"(ticket\.|health\.changed|drive\.(missing|unreadable)).*/g), null, 'with no finding');
  await guest.output(`cp /tmp/config.yaml ${CONFIG}; systemctl reload drivewatch`);
}

export async function kernelLog(t, { guest }) {
  // scsi_debug then fails reads of this sector as a drive with a medium error would.
  await guest.run(`echo 2 >/sys/bus/pseudo/drivers/scsi_debug/opts
    disk=/dev/$(lsblk -dno NAME,MODEL | awk '/scsi_debug/ {print $1}')
    dd if=$disk of=/dev/null iflag=direct count=1 skip=4660
    echo 0 >/sys/bus/pseudo/drivers/scsi_debug/opts`);
  const logged = async () => (await guest.run('journalctl -q -a -o cat -t drivewatch | grep -F kernel.error')).stdout;
  t.match(await guest.until('kernel.error', logged), /scsi_debug/, 'with the drive that had the error');
}

export async function unreadableKey(t, { guest }) {
  const key = '/etc/serial.key';
  await guest.output(`umask 077; printf %064d 7 >${key}`);
  t.notOk(await inSandbox(guest, 'drivewatch', `drivewatch check-config --privacy.key-file=${key}`));
  const said = await guest.output('journalctl --sync; journalctl -q -o cat -t trial -n 1');
  t.match(said, /^privacy\.key-file: \/etc\/serial\.key: permission denied/);
  await guest.output(/chgrp .*FILE/.exec(said)[0].replaceAll('FILE', key));
  t.ok(await inSandbox(guest, 'drivewatch', `true <${key}`), 'after that the service can read it');
}
