import { createLayouts, startLayouts } from './layouts.js';
import { DRIVES, DUAL_PORTED, pciAddress } from './machine.js';
import { attachVisitors, VISITORS } from './visitors.js';
import { each, usage } from './watch.js';

export async function start(t, host) {
  // logind has systemd announce every change of every device, which costs more CPU than the storage does.
  await host.guest.output(`systemctl mask --now systemd-logind
    install -D -m 644 -t /etc/systemd/system/drivewatch-probe.service.d /usr/lib/drivewatch/systemd/raid/lvm-zfs-fuse.conf`);
  await Promise.all([createLayouts(host.guest), attachVisitors(host.guest)]);
  await host.guest.output('systemctl enable --now drivewatch');
  await host.guest.until('/-/ready', async () => (await host.get('/-/ready')).ok);
  await allHealthy(t, host);
  const listed = async () => (await host.readings()).length;
  await host.becomes(t, listed, DRIVES.length + VISITORS.length + 3, 'with the visitors, SAS and two system disks');
  const blindSpots = async () => (await (await host.get('/api/v1/drives')).json()).blind_spots;
  await host.becomes(t, blindSpots, [], 'the service sees everything');
}

export async function layouts(t, { drivesBecome, guest, get }) {
  const bcache = ['dm bcache0', 'filesystem /srv/cached'];
  const vault = ['dm secret', 'filesystem /srv/vault', 'lvm vault/data', 'lvm vault/swap', 'md md1'];
  const wanted = {
    ...each('MIRRORA MIRRORB', [true, 'filesystem /srv/mirror', 'md md0']),
    ...each('PARITYA PARITYB', [true, ...vault, 'swap /dev/mapper/vault-swap']),
    ...each('TENA TENB TENC TEND', [true, ...bcache, 'md md2']),
    ...each('LVMA LVMB', [true, 'filesystem /srv/lvm', 'lvm pair/data']),
    ...each('BTRFSA BTRFSB', [true, 'btrfs /srv/btrfs']),
    ...each('ZFSA ZFSB', [true, 'zfs tank']),
    // Whether bcache goes on without a clean cache depends on how the cache fails.
    CACHE: [undefined, ...bcache],
    SWAP: [false, `swap ${await guest.output('readlink -f /dev/disk/by-id/*_SWAP')}`],
    PLAIN: [false, 'filesystem /srv/plain', 'lvm plain/data'],
    [DUAL_PORTED]: [false, 'dm mpatha', 'filesystem /srv/paths'],
    BLANK: [undefined],
  };
  await drivesBecome(t, usage, wanted, 'used_by and safe_to_pull');
  const metrics = await (await get('/metrics')).text();
  const gauge = (serial) => new RegExp(`^drivewatch_safe_to_pull\\{.*${serial}.*\\} (.*)`, 'm').exec(metrics)?.[1];
  t.strictSame(['MIRRORA', 'PLAIN', 'BLANK'].map(gauge), ['1', '0', undefined], 'the metric agrees');
}

export async function reboot(t, host) {
  // As lvm2-monitor.service would: dmeventd holds up the shutdown while it watches a volume.
  await host.guest.output('vgchange --monitor n');
  await host.guest.reboot();
  await startLayouts(host.guest);
  await host.guest.output('systemctl start drivewatch');
  await host.nextRound(t);
  await allHealthy(t, host);
  await layouts(t, host);
  for (const name of ['drive.missing', 'drive.moved', 'array.degraded', 'ticket.opened'])
    t.same(host.events(name), [], `no ${name}`);
}

export async function locate(t, { guest }) {
  const lit = () =>
    guest.output('cd /sys/bus/pci/slots; for s in *; do if grep -qv 0 $s/attention; then cat $s/address; fi; done');
  const address = await guest.output(`echo ${pciAddress('TENC')}`);
  t.equal(await lit(), '');
  await guest.output('drivewatch locate TENC');
  t.equal(`${await lit()}.0`, address, "the indicator of the drive's slot is lit, and no other");
  await guest.output('drivewatch locate TENC --off');
  t.equal(await lit(), '');
}

export function allHealthy(t, { drivesBecome }) {
  const serials = [...DRIVES.map(({ serial }) => serial), DUAL_PORTED].join(' ');
  const view = ({ state, health }) => `${state} ${health.level}`;
  return drivesBecome(t, view, each(serials, 'readable ok'), 'every drive is read and ok');
}
