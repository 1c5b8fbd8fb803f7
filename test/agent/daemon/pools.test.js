import { renameSync, writeFileSync } from 'node:fs';
import t from 'tap';
import { hardDisk } from '#scripts/simulator/drives';
import { simulateStorage } from '#scripts/simulator/storage';
import { startDaemon, startHost } from '../../support/daemon.js';
import { shellTool } from '../../support/shell-tool.js';

t.setTimeout(300_000);

t.test("the daemon follows a pool's members, and promises nothing once zpool fails", async (t) => {
  const host = startHost(t, [hardDisk('sda'), hardDisk('sdb')]);
  simulateStorage(`${host.dir}/sys`, `${host.dir}/proc`);
  const say = (pool, second) => {
    const rows = [`tank ${pool}`, `  mirror-0 ${pool}`, '    /dev/sda ONLINE', `    /dev/sdb ${second}`];
    const table = rows.map((row) => `\t${row} 0 0 0\n`).join('');
    writeFileSync(
      `${host.dir}/next`,
      `  pool: tank\nconfig:\n\n\tNAME STATE READ WRITE CKSUM\n${table}\nerrors: none\n`,
    );
    renameSync(`${host.dir}/next`, `${host.dir}/pool`);
  };
  say('ONLINE', 'ONLINE');
  const daemon = await startDaemon(t, host, { 'zpool.path': shellTool(host.dir, 'zpool', 'cat pool').path });
  const healthy = await daemon.reading('sda', (reading) => reading.safe_to_pull);
  t.strictSame(healthy.used_by, [{ kind: 'zfs', name: 'tank', state: 'active' }]);

  say('DEGRADED', 'FAULTED');
  await daemon.reading('sda', (reading) => reading.safe_to_pull === false);
  await daemon.event('ticket.opened', 'sdb');

  renameSync(`${host.dir}/pool`, `${host.dir}/gone`);
  const unread = await daemon.reading('sda', (reading) => reading.safe_to_pull === undefined);
  t.match(unread.safe_to_pull_reason, 'zpool exited with status 1');
  t.equal(unread.used_by, undefined, 'nor is it called unused');
  t.equal(daemon.events('array.degraded').length, 1);
  t.strictSame([...daemon.events('array.restored'), ...daemon.events('ticket.closed')], []);
});
