import t from 'tap';
import { sataSsd } from '#scripts/simulator/drives';
import { EVENT_KINDS, startDaemon, startHost } from '../support/daemon.js';

t.setTimeout(120_000);

// startDaemon fails the test on any record that the schema refuses.
t.test('the daemon writes every kind of record in the published schema, and each is valid', async (t) => {
  const drives = ['sda', 'sdb', 'sdc', 'sdd', 'sde', 'sdf'].map((name) => sataSsd(name));
  const host = startHost(t, drives);
  const daemon = await startDaemon(t, host, { 'log.level': 'debug', 'daily.schedule': '* * * * * *' });
  for (const { name } of drives) await daemon.reading(name);

  host.update('sda', { values: { reallocated_sectors: 3, power_cycles: 1 } });
  host.update('sdb', { latency: { writeSeconds: 0.01 } });
  host.update('sdc', { behaviour: 'fail' });
  const pulled = host.remove('sdd');
  for (const event of ['counter.reset', 'slow.started', 'drive.unreadable', 'drive.missing']) await daemon.event(event);

  host.update('sdb', { latency: drives[1].latency });
  host.add(pulled);
  for (const event of ['slow.ended', 'drive.returned', 'daily']) await daemon.event(event);
  await daemon.stop();

  const blind = await startDaemon(t, host, { 'smartctl.path': `${host.dir}/bin/absent` });
  await blind.event('agent.notice');
  const seen = new Set([...daemon.records, ...blind.records].map((record) => record.event));
  t.same([...seen].sort(), EVENT_KINDS.toSorted());
});
