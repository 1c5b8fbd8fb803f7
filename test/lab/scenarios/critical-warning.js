const VICTIM = 'NVME2';
const RELIABILITY_DEGRADED = 4;

export async function criticalWarning(t, { guest, events, readings }) {
  await guest.setCriticalWarning(VICTIM, RELIABILITY_DEGRADED);
  const changed = await guest.until('health.changed', () =>
    events('health.changed').find(({ drive, to }) => to === 'critical' && drive.serial === VICTIM),
  );
  t.has(changed, { drive: { serial: VICTIM }, from: 'ok' });
  const critical = (await readings()).filter(({ health }) => health.level === 'critical');
  t.equal(critical.length, 1);
  t.has(critical[0], { drive: { serial: VICTIM }, values: { critical_warning: RELIABILITY_DEGRADED } });

  const opened = await guest.until('ticket.opened', () =>
    events('ticket.opened').find(({ drive }) => drive.serial === VICTIM),
  );
  t.has(opened, { failure_type: 'threshold', severity: 'critical' });
  const listed = await guest.output('drivewatch ticket list');
  t.match(listed, new RegExp(`^${opened.ticket} +nvme\\dn1 +threshold +critical`), 'root sees it first in the list');
  t.match(listed, `serial ${VICTIM}, slot ${opened.drive.slot}`, 'with where to find the drive');
  const refused = await guest.run('setpriv --reuid=65534 --regid=65534 --clear-groups drivewatch ticket list');
  t.match(refused, { code: 1, stderr: /permission denied/ }, 'another user does not');
}
