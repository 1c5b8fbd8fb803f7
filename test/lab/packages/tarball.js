import { CONFIG, STATE } from './service.js';

export const SCRIPT = '/root/drivewatch-1.0.0-linux-amd64/install.sh';

export async function tarball(t, { guest, unit, readings, checkRunning, traces, addLabel, leftRunning }) {
  // Under this umask a careless copy would be closed to the service's user.
  const said = await guest.output(`umask 077; tar -xzf /root/drivewatch.tar.gz -C /root; ${SCRIPT} 2>&1`);
  t.equal(said, 'drivewatch is running. Try: drivewatch status');
  await checkRunning(t, '/usr/local');

  await addLabel();
  const [pid, probePid] = [await unit('MainPID'), await unit('MainPID', 'drivewatch-probe')];
  await guest.output(`touch ${STATE}/mark; ${SCRIPT}`);
  t.not(await unit('MainPID'), pid, 'a second run restarts the service');
  t.not(await unit('MainPID', 'drivewatch-probe'), probePid, 'and the probe');
  t.has((await readings())[0], { labels: { rack: 'r4' } }, 'with the edited config');

  await guest.output(`${SCRIPT} --remove`);
  t.equal(await leftRunning(), '');
  t.has(await guest.run(`ls ${CONFIG} ${STATE}/mark`), { code: 0 }, '--remove keeps config and state');
  await guest.output(`${SCRIPT} --purge`);
  t.same(await traces(), []);
}
