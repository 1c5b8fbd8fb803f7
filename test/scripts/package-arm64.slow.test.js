import { execFileSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { readProgram } from '#scripts/package/elf';
import { ROOT } from '#scripts/package/root';
import { nvmeDrive, sataSsd } from '#scripts/simulator/drives';
import { cleanEnvironment, connect, drivewatch, follow, startHost } from '../support/daemon.js';
import { aptGet, cached, debianTool } from '../support/debian.js';
import { skipFileWithout } from '../support/programs.js';

skipFileWithout('apt-get');
const timeout = 900_000;
t.setTimeout(timeout);

/** Debian 13's Node 20 for arm64: in `node/`, laid out like conda-forge's, and in `root/` the system that it runs on. */
function debianNode() {
  const patchelf = debianTool('patchelf', 'usr/bin/patchelf');
  return cached('arm64-node', ['trixie'], (work) => {
    const [mirror] = aptGet(['indextargets', '--format=$(REPO_URI)', 'Label: Debian'], work).split('\n');
    writeFileSync(join(work, 'sources.list'), `deb ${mirror} trixie main\n`);
    writeFileSync(join(work, 'status'), '');
    for (const name of ['lists/partial', 'archives/partial', 'node/bin'])
      mkdirSync(join(work, name), { recursive: true });
    const options = Object.entries({
      'Dir::Etc::sourcelist': `${work}/sources.list`,
      'Dir::Etc::sourceparts': '/dev/null',
      'Dir::State::lists': `${work}/lists`,
      'Dir::State::status': `${work}/status`,
      'Dir::Cache': work,
      'APT::Architecture': 'arm64',
      'APT::Architectures': 'arm64',
    }).flatMap(([name, value]) => ['-o', `${name}=${value}`]);
    aptGet([...options, 'update'], work);
    aptGet([...options, '--download-only', '--no-install-recommends', 'install', 'nodejs'], work);
    for (const deb of readdirSync(join(work, 'archives')).filter((name) => name.endsWith('.deb')))
      execFileSync(
        'dpkg',
        ['-x', `archives/${deb}`, deb.startsWith('libc6_') || /_all\.deb$/.test(deb) ? 'root' : 'rest'],
        { cwd: work },
      );
    symlinkSync('usr/lib', join(work, 'root/lib'));
    renameSync(join(work, 'rest/usr/lib/aarch64-linux-gnu'), join(work, 'node/lib'));
    renameSync(join(work, 'rest/usr/bin/node'), join(work, 'node/bin/node'));
    cpSync(join(work, 'rest/usr/share/nodejs'), join(work, 'root/usr/share/nodejs'), { recursive: true });
    execFileSync(patchelf, ['--force-rpath', '--set-rpath', '$ORIGIN/../lib', 'node/bin/node'], { cwd: work });
    for (const name of ['lists', 'archives', 'rest']) rmSync(join(work, name), { recursive: true });
  });
}

t.test('the arm64 package, under qemu-user', { timeout }, async (t) => {
  const folder = mkdtempSync(join(tmpdir(), 'drivewatch-arm64-'));
  t.teardown(() => rmSync(folder, { recursive: true }));
  const run = execa({ cwd: folder, env: cleanEnvironment, extendEnv: false });
  const given = debianNode();
  await run`${process.execPath} ${ROOT}dist/scripts/package/main.js --format deb --out . --node ${given}/node`;
  const debs = readdirSync(folder).filter((name) => name.endsWith('.deb'));
  t.match(debs.join(), /^drivewatch_[^,]+_arm64\.deb$/, '--node chooses the processor');
  await run`dpkg-deb -R ${debs[0]} .deb`;
  t.match(readFileSync(join(folder, '.deb/DEBIAN/control'), 'utf8'), /^Architecture: arm64$/m);

  // This does by hand what binfmt_misc would, which a test must not set up on its host.
  const node = join(folder, '.deb/usr/lib/drivewatch/runtime/bin/node');
  t.equal(readProgram(node, readFileSync(node)).architecture, 'arm64');
  renameSync(node, `${node}.arm64`);
  const qemu = debianTool('qemu-user-static', 'usr/bin/qemu-aarch64-static');
  writeFileSync(node, `#!/bin/sh\nexec '${qemu}' -cpu cortex-a72 -L '${given}/root' "$0.arm64" "$@"\n`, {
    mode: 0o755,
  });
  t.equal((await run`${node} -p process.arch`).stdout, 'arm64');

  const host = startHost(t, [
    sataSsd('sda'),
    sataSsd('sdb', { values: { smart_passed: false } }),
    nvmeDrive('nvme0n1'),
  ]);
  const args = [...host.flags, '--web.listen-address=127.0.0.1:0'];
  const native = (await drivewatch(['status', '--json', ...args])).stdout.split('\n').map((line) => JSON.parse(line));
  const daemon = follow(t, ['run', ...args], {}, join(folder, '.deb/usr/bin/drivewatch'));
  const { reading, metric } = await connect(daemon);
  const gist = ({ drive, values, health }) => ({ drive, values, level: health.level });
  t.equal(native.length, 3);
  for (const expected of native)
    t.same(gist(await reading(expected.drive.device.replace('/dev/', ''))), gist(expected), expected.drive.device);
  t.equal(await metric('drivewatch_health_level', 'sdb'), 3);
  t.equal(await daemon.stop(), 0);
});
