const PROBE = '/run/systemd/system/probe.service';

/** The guest has the controllers' drivers but no controller, so this goes as far as opening their device nodes. */
export async function raid(t, { guest }) {
  async function inSandbox(script, dropIn) {
    await guest.output(`rm -rf ${PROBE}.d; mkdir ${PROBE}.d
      sed -e 's|^ExecStart=.*|ExecStart=/bin/sh -e /run/probe.sh|' -e 's/^Type=.*/Type=oneshot/' \\
        -e '/^\\(Restart\\|Watchdog\\)/d' -e 's/=drivewatch$/=probe/' /usr/lib/systemd/system/drivewatch.service >${PROBE}
      echo '${script}' >/run/probe.sh
      ${dropIn ? `cp /usr/share/drivewatch/raid/${dropIn}.conf ${PROBE}.d/` : ''}
      systemctl daemon-reload`);
    return (await guest.run('systemctl start probe')).code === 0;
  }
  t.teardown(() => guest.run('systemctl reset-failed probe'));

  // The real smartctl makes the nodes, and then finds no controller behind them.
  const probes = {
    megaraid: 'smartctl --scan; true <>/dev/megaraid_sas_ioctl_node; test -c /dev/megaraid_sas_ioctl_node',
    aacraid: 'smartctl -i -d aacraid,0,0,0 /dev/sda || true; test -c /dev/aac0',
    cciss: 'true <>/dev/sda',
    areca: 'true <>/dev/sg0; test -c /dev/sg0',
  };
  await guest.output('modprobe -a megaraid_sas aacraid sg; udevadm settle');
  for (const [name, script] of Object.entries(probes)) {
    t.notOk(await inSandbox(script), `${name} is refused by the unit alone`);
    t.ok(await inSandbox(script, name), 'and allowed by its drop-in');
  }
  t.ok(await inSandbox('smartctl -i /dev/nvme0; true </dev/kmsg', '3ware'), 'a drop-in adds to what the unit grants');
}
