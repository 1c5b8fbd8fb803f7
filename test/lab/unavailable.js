import { spawnSync } from 'node:child_process';

/** Why this machine cannot run the lab, or false. Under CI it is always false, so that the lab fails rather than skips. */
export function whyNoLab() {
  if (process.env.CI) return false;
  if (process.platform !== 'linux' || process.arch !== 'x64') return 'the lab needs x86-64 Linux';
  if (!isDebian()) return "the lab builds its guest from Debian's packages, and this is not Debian";
  if (spawnSync('qemu-system-x86_64', ['--version']).error) return 'QEMU is missing: apt-get install qemu-system-x86';
  return false;
}

function isDebian() {
  return spawnSync('grep', ['-qx', 'ID=debian', '/etc/os-release']).status === 0;
}
