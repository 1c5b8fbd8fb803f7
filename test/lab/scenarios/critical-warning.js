const VICTIM = 'NVME2';
const RELIABILITY_DEGRADED = 4;

export async function criticalWarning(t, { guest, events, readings }) {
  await guest.setCriticalWarning(VICTIM, RELIABILITY_DEGRADED);
  const changed = await guest.until('health.changed', () =>
    events('health.changed').find(({ to }) => to === 'critical'),
  );
  t.has(changed, { drive: { serial: VICTIM }, from: 'ok' });
  const critical = (await readings()).filter(({ health }) => health.level === 'critical');
  t.equal(critical.length, 1);
  t.has(critical[0], { drive: { serial: VICTIM }, values: { critical_warning: RELIABILITY_DEGRADED } });
}
