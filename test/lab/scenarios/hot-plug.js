export async function hotPlug(t, { guest, events, readings }) {
  await guest.pull('NVME3');
  const missing = await guest.until('drive.missing', () => events('drive.missing')[0]);
  t.equal(missing.drive.serial, 'NVME3');

  await guest.plug({ type: 'nvme', serial: 'NVME4' }, 3);
  const fresh = await guest.until('a reading of the new drive', async () =>
    (await readings()).find(({ drive, state }) => drive.serial === 'NVME4' && state === 'readable'),
  );
  t.equal(fresh.health.level, 'ok');
  t.not(fresh.drive.id, missing.drive.id);
  t.same(events('counter.reset'), [], "the new drive does not inherit the old one's counters");
  t.equal(events('drive.missing').length, 1);
}
