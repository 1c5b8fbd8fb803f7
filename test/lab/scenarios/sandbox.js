export async function sandbox(t, { guest }) {
  // The unit's own settings, around a shell command in place of the daemon. It passes through sed, so no "&" or "|".
  async function inSandbox(command) {
    await guest.output(`sed -e 's|^ExecStart=.*|ExecStart=/bin/sh -ec "${command}"|' -e 's/^Type=.*/Type=oneshot/' \\
      -e '/^\\(Restart\\|Watchdog\\)/d' -e 's/=drivewatch$/=probe/' /etc/systemd/system/drivewatch.service >/run/systemd/system/probe.service
      systemctl daemon-reload`);
    return (await guest.run('systemctl start probe')).code === 0;
  }
  t.teardown(() => guest.run('systemctl reset-failed probe'));
  const devices = ['/dev/sda', '/dev/nvme0', '/dev/nvme0n1', '/dev/kmsg'];
  t.ok(
    await inSandbox(devices.map((path) => `true <${path}`).join('; ')),
    'drives and the kernel log open for reading',
  );
  const writes = [...devices, '/etc/probe'].map((path) => `if true >>${path}; then exit 1; fi`);
  t.ok(await inSandbox(writes.join('; ')), 'neither they nor /etc open for writing');
  const refusals = await guest.output('journalctl --sync; journalctl -t probe -o cat | grep -c "cannot create"');
  t.equal(Number(refusals), writes.length, 'each was tried and refused');
  t.has(await guest.run('systemd-analyze verify --man=no drivewatch.service'), { code: 0 });
}
