import t from 'tap';
import { sataSsd, virtioDisk } from '#scripts/simulator/drives';
import { simulateStorage } from '#scripts/simulator/storage';
import { EVENT_KINDS, startDaemon, startHost } from '../../support/daemon.js';

t.setTimeout(600_000);

// startDaemon fails the test on any record that the schema refuses.
t.test('the daemon writes every kind of record in the published schema, and each is valid', async (t) => {
  const drives = ['sda', 'sdb', 'sdc', 'sdd', 'sde', 'sdf'].map((name) => sataSsd(name));
  const host = startHost(t, drives);
  const daemon = await startDaemon(t, host, {
    'log.level': 'debug',
    'daily.schedule': '* * * * * *',
    'ticket.remind-interval': '1s',
  });
  for (const { name } of drives) await daemon.reading(name);

  host.update('sda', { values: { reallocated_sectors: 3, power_cycles: 1 } });
  host.update('sdb', { latency: { writeSeconds: 0.01 } });
  host.update('sdc', { behaviour: 'fail' });
  const pulled = host.remove('sdd');
  for (const event of ['counter.reset', 'slow.started', 'drive.unreadable', 'drive.missing']) await daemon.event(event);

  host.update('sdb', { latency: drives[1].latency });
  host.add(pulled);
  for (const event of ['slow.ended', 'drive.returned', 'daily']) await daemon.event(event);

  host.logKernel('I/O error, dev sda, sector 2048 op 0x0:(READ) flags 0x0 phys_seg 1 prio class 2');
  host.add({ ...host.remove('sde'), port: 20 });
  host.add(sataSsd('sdf', { port: host.remove('sdf').port, serial: 'NEW1' }));
  for (const event of ['kernel.error', 'drive.moved', 'drive.replaced', 'ticket.closed', 'ticket.reminder']) {
    await daemon.event(event);
  }
  daemon.child.kill('SIGHUP');
  await daemon.event('agent.reloaded');
  await daemon.stop();

  const testing = startHost(t, [sataSsd('sda', { selfTests: {} }), sataSsd('sdb')]);
  const tester = await startDaemon(t, testing, { 'self-test.short-every': '1s' });
  await tester.event('self_test.started');
  testing.update('sda', { selfTests: { log: [{ type: 'short', result: 'passed', hours: 17_520 }] } });
  for (const event of ['self_test.finished', 'self_test.skipped']) await tester.event(event);

  const server = startHost(t, [sataSsd('sda'), sataSsd('sdb'), virtioDisk('vda')]);
  const storage = simulateStorage(`${server.dir}/sys`, `${server.dir}/proc`);
  storage.md('md0', 'raid1', ['sda', 'sdb'], { degraded: 1 });
  storage.mdMember('md0', 'sdb', { state: 'faulty' });
  const mirrored = await startDaemon(t, server);
  await Promise.all([mirrored.event('array.degraded'), mirrored.event('drive.added', 'vda')]);
  storage.mdMember('md0', 'sdb', { state: 'in_sync' });
  storage.set('md0', { 'md/degraded': 0 });
  server.remove('vda');
  for (const event of ['array.restored', 'drive.removed']) await mirrored.event(event);

  const blind = await startDaemon(t, host, { 'smartctl.path': `${host.dir}/bin/absent` });
  await blind.event('agent.notice');
  const seen = new Set([daemon, tester, mirrored, blind].flatMap(({ records }) => records.map(({ event }) => event)));
  // test/agent/cli/failure.test.js has the record of a daemon that does not start.
  t.same([...seen, 'agent.failed'].sort(), EVENT_KINDS.toSorted());
});
