export const CONFIG = '/etc/drivewatch/config.yaml';
export const STATE = '/var/lib/private/drivewatch';
const NONE = '0'.repeat(16);
export const NO_CAPABILITY = { CapPrm: NONE, CapEff: NONE, CapAmb: NONE, CapBnd: NONE, NoNewPrivs: '1' };

/** What the tests of both kinds of package ask of an installed service. */
export async function watchService(guest, drives) {
  const address = await guest.forward(9633);
  const get = (path) => fetch(`http://${address}${path}`, { headers: { connection: 'close' } });
  const unit = (property, name = 'drivewatch') => guest.output(`systemctl show ${name} --value -p ${property}`);

  /** The readings, once every drive that is not the guest's own disk is readable. */
  const readings = () =>
    guest.until('all drives to be read', async () => {
      const all = (await (await get('/api/v1/drives')).json()).drives;
      const readable = all.filter(({ state }) => state === 'readable');
      return readable.length === drives.length && readable;
    });

  /** The listener's /proc/PID/status. */
  async function privileges() {
    const status = await guest.output(`cat /proc/${await unit('MainPID')}/status`);
    return Object.fromEntries(status.split('\n').map((line) => line.split(/:\s*/)));
  }

  /** The product's units that are active, and the probe's socket if it is there. */
  const leftRunning = () =>
    guest.output(`systemctl list-units --no-legend --state=active,activating 'drivewatch*'
      find /run -name probe.sock`);

  async function checkRunning(t, prefix) {
    t.equal(await unit('SubState'), 'running');
    t.equal(await unit('UnitFileState'), 'enabled');
    const pid = await unit('MainPID');
    t.ok(Number(await guest.output(`stat -c %u /proc/${pid}`)) > 0, 'the user is not root');
    const status = await privileges();
    t.has(status, NO_CAPABILITY, 'the listener has no capability');
    const disk = await guest.output('getent group disk | cut -d: -f3');
    t.notOk(status.Groups.split(' ').includes(disk), 'and is not in the group disk');
    t.equal(await guest.output(`readlink /proc/${pid}/exe`), `${prefix}/lib/drivewatch/runtime/bin/node`);
    const levels = (await readings()).map(({ health }) => health.level);
    t.same(levels, Array(drives.length).fill('ok'), 'from outside the host, all drives are read and ok');
  }

  async function exposure() {
    const report = await guest.output('systemd-analyze security drivewatch');
    return Number(/Overall exposure level for \S+ ([\d.]+)/.exec(report)[1]);
  }

  /** Every path that is named for the product, but for the test's own. */
  async function traces() {
    const found = await guest.output("find /etc /usr /var -name 'drivewatch*' ! -name drivewatch.service.d -prune");
    return found.split('\n').filter(Boolean);
  }

  const addLabel = () => guest.output(`echo 'label: {rack: r4}' >>${CONFIG}`);
  return { guest, get, unit, readings, checkRunning, exposure, traces, addLabel, privileges, leftRunning };
}
