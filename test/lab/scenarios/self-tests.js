const CONFIG = '/etc/drivewatch/config.yaml';

/** Runs the service with a schedule, and leaves it stopped. */
export async function selfTests(t, { guest, events }) {
  t.same(events('self_test.started'), [], 'none starts by default');
  await guest.output(`cp ${CONFIG} /tmp/config.yaml; echo 'self_test: {short_every: 30s}' >> ${CONFIG}`);
  // scsi_debug takes a test and never logs its end, which would keep the others waiting for 15 minutes.
  await guest.output(`sas=$(lsblk -dno NAME,MODEL | awk '/scsi_debug/ {print $1}')
    sed -i "s/^smartctl:/&\\n  device_exclude: $sas/" ${CONFIG}; systemctl restart drivewatch`);
  t.teardown(() => guest.output(`cp /tmp/config.yaml ${CONFIG}; systemctl stop drivewatch`));
  const finished = await guest.until('a SATA self-test', () =>
    events('self_test.finished').find(({ drive }) => drive.protocol === 'ata'),
  );
  t.has(finished, { type: 'short', result: 'passed', scheduled: true });
  const { stdout } = await guest.run(`smartctl -l selftest ${finished.drive.device}`);
  t.match(stdout, /# 1 +Short offline +Completed without error/, "the drive's own log has it");
}
