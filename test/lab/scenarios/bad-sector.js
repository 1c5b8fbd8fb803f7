/** A drive for the guest. The sector lies where no probe at boot reads. */
export const BAD_DRIVE = { type: 'sata', serial: 'BADSECTOR', badSector: 100_000 };

export async function badSector(t, { guest, events, readings }) {
  const isVictim = ({ drive }) => drive?.serial === BAD_DRIVE.serial;
  const before = await readings();
  const { device } = before.find(isVictim).drive;
  t.same(events('kernel.error'), [], 'a healthy boot gives no kernel error');

  const { code } = await guest.run(`dd if=${device} of=/dev/null iflag=direct count=1 skip=${BAD_DRIVE.badSector}`);
  t.not(code, 0, 'the sector cannot be read');
  const error = await guest.until('kernel.error', () => events('kernel.error')[0]);
  t.has(error, { drive: { serial: BAD_DRIVE.serial } });
  await guest.until('the failed request', () => events('kernel.error').find(({ kind }) => kind === 'io'));
  const { health } = await guest.until('a finding', async () =>
    (await readings()).find((reading) => isVictim(reading) && reading.health.level === 'warning'),
  );
  t.match(health.findings[0].code, /^(io|media)_errors$/, health.findings[0].message);

  t.same(
    events('kernel.error').filter((event) => !isVictim(event)),
    [],
    'every error is tied to that drive',
  );
  const levels = (list) =>
    Object.fromEntries(list.filter((one) => !isVictim(one)).map(({ drive, health }) => [drive.id, health.level]));
  t.same(levels(await readings()), levels(before), 'the other drives are as they were');
}
