export const CONFIG = '/etc/drivewatch/config.yaml';
export const STATE = '/var/lib/private/drivewatch';

/** What the tests of both kinds of package ask of an installed service. */
export async function watchService(guest, drives) {
  const address = await guest.forward(9633);
  const get = (path) => fetch(`http://${address}${path}`, { headers: { connection: 'close' } });
  const unit = (property) => guest.output(`systemctl show drivewatch --value -p ${property}`);

  /** The readings, once every drive that is not the guest's own disk is readable. */
  const readings = () =>
    guest.until('all drives to be read', async () => {
      const all = (await (await get('/api/v1/drives')).json()).drives;
      const readable = all.filter(({ state }) => state === 'readable');
      return readable.length === drives.length && readable;
    });

  async function checkRunning(t, prefix) {
    t.equal(await unit('SubState'), 'running');
    t.equal(await unit('UnitFileState'), 'enabled');
    const pid = await unit('MainPID');
    t.ok(Number(await guest.output(`stat -c %u /proc/${pid}`)) > 0, 'the user is not root');
    t.equal(await guest.output(`readlink /proc/${pid}/exe`), `${prefix}/lib/drivewatch/node`);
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
  return { guest, get, unit, readings, checkRunning, exposure, traces, addLabel };
}
