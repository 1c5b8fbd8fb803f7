import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { aptGet, cached } from '../../support/debian.js';

// Node is left out on purpose: a package that brings its own must be tried on a host without one.
const PACKAGES =
  `base-files base-passwd bash coreutils curl dash dbus debianutils diffutils dpkg e2fsprogs findutils fio
  grep gzip init-system-helpers iproute2 jq kmod libc-bin libstdc++6 linux-image-amd64 mawk mount nvme-cli procps
  python3 python3-prometheus-client sed smartmontools systemd systemd-sysv tar udev util-linux`.split(/\s+/);
const STORAGE = 'bcache-tools btrfs-progs cryptsetup-bin dmsetup fdisk lvm2 mdadm zfs-fuse'.split(' ');
const INSTALLERS = ['crun', 'podman', 'rpm'];
// Wanted for their files alone, without what they depend on.
const PEERS = ['busybox-static', 'prometheus-node-exporter-collectors'];

/** The folder with vmlinuz, initrd and root.img, built on first use. */
export function rootImage() {
  const scripts = ['build-image.sh', 'shell.sh'].map((name) => fileURLToPath(new URL(name, import.meta.url)));
  const wanted = [...PACKAGES, ...STORAGE, ...INSTALLERS];
  return cached('lab-image', [wanted, PEERS, scripts.map((path) => readFileSync(path, 'utf8'))], (work) => {
    mkdirSync(join(work, 'debs/partial'), { recursive: true });
    mkdirSync(join(work, 'peers'));
    // Told that nothing is installed, apt fetches the whole closure.
    writeFileSync(join(work, 'status'), '');
    const empty = ['-o', `Dir::State::status=${work}/status`, '-o', `Dir::Cache::archives=${work}/debs`];
    aptGet([...empty, '--download-only', '--no-install-recommends', 'install', ...wanted], work);
    aptGet(['download', ...PEERS], join(work, 'peers'));
    execFileSync('bash', [scripts[0]], { cwd: work, stdio: 'pipe' });
  });
}
