export async function hotPlug(t, host) {
  // NVME2 has its critical warning, and NVME3 is sound until it is pulled.
  await swap(t, host, { old: 'NVME3', fresh: 'NVME4', port: 3, type: 'lost' });
  await swap(t, host, { old: 'NVME2', fresh: 'NVME5', port: 2, type: 'threshold' });
  t.same(host.events('counter.reset'), [], "a new drive does not inherit the old one's counters");
  t.same(
    host.events('drive.missing').map(({ drive }) => drive.serial),
    ['NVME3', 'NVME2'],
  );
  t.same(host.events('drive.moved'), []);
}

async function swap(t, { guest, events, readings, tickets }, { old, fresh, port, type }) {
  const isOld = ({ drive }) => drive.serial === old;
  const isFresh = ({ drive }) => drive.serial === fresh;
  await guest.pull(old);
  const missing = await guest.until('drive.missing', () => events('drive.missing').find(isOld));
  t.has((await readings()).find(isOld), { state: 'missing', health: { level: 'critical' } });
  const open = (await tickets()).filter(isOld);
  t.match(open, { length: 1, 0: { failure_type: type, severity: 'critical' } }, 'it has one ticket');

  await guest.plug({ type: 'nvme', serial: fresh }, port);
  const replaced = await guest.until('drive.replaced', () => events('drive.replaced').find(isFresh));
  t.has(replaced, { drive: { slot: missing.drive.slot }, previous: { id: missing.drive.id } });
  const closed = await guest.until('ticket.closed', () => events('ticket.closed').find(isOld));
  t.has(closed, { ticket: open[0].ticket, resolution: 'replaced' });
  const reading = await guest.until('a reading of the new drive', async () =>
    (await readings()).find((one) => isFresh(one) && one.state === 'readable'),
  );
  t.equal(reading.health.level, 'ok', 'the new drive is ok', { findings: reading.health.findings });
  t.same((await readings()).filter(isOld), [], 'the old one is no longer listed');
}
