const CONFIG = '/etc/drivewatch/config.yaml';

/** Restarts the service twice: with a schedule, then as it was. */
export async function selfTests(t, { guest, events }) {
  t.same(events('self_test.started'), [], 'none starts by default');
  await guest.output(`cp ${CONFIG} /tmp/config.yaml; echo 'self_test: {short_every: 30s}' >> ${CONFIG}`);
  await guest.output('systemctl restart drivewatch');
  const finished = await guest.until('a SATA self-test', () =>
    events('self_test.finished').find(({ drive }) => drive.protocol === 'ata'),
  );
  t.has(finished, { type: 'short', result: 'passed', scheduled: true });
  const { stdout } = await guest.run(`smartctl -l selftest ${finished.drive.device}`);
  t.match(stdout, /# 1 +Short offline +Completed without error/, "the drive's own log has it");
  await guest.output(`cp /tmp/config.yaml ${CONFIG}; systemctl restart drivewatch`);
}
