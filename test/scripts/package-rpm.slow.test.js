import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { writeTree } from '#scripts/package/contents';
import { chooseFormats } from '#scripts/package/formats';
import { rpmCommand, rpmName, rpmTree } from '#scripts/package/rpm';
import { shellScript } from '#scripts/package/shell-script';
import { needsProgram } from '../support/programs.js';

// Real ELF files with dependencies, and a name that rpm would offer to other packages.
const PROGRAM = readFileSync('/bin/sh');
const CONTENTS = {
  'lib/drivewatch/runtime/bin/node': PROGRAM,
  'lib/drivewatch/runtime/lib/libssl.so.3': PROGRAM,
  'share/doc/drivewatch/third-party-notices': 'MIT',
};
const RUNTIME = { version: '24.1.0', glibc: '2.28', hostLibraries: ['libstdc++.so.6'] };

t.test('without their programs, formats are skipped aloud, unless asked for', async (t) => {
  const { PATH } = process.env;
  t.teardown(() => Object.assign(process.env, { PATH }));
  process.env.PATH = t.testdir({ 'dpkg-deb': '' });
  const said = [];
  const formats = chooseFormats(undefined, (line) => said.push(line));
  t.same([formats.includes('deb'), formats.includes('rpm'), formats.includes('tar')], [true, false, true]);
  t.match(said, [/^Skipping the \.rpm: rpmbuild is missing/]);
  t.throws(() => chooseFormats(['tar', 'rpm'], t.fail), /rpmbuild is missing/);
  t.same(chooseFormats(['tar'], t.fail), ['tar']);
});

t.test('a failed start is explained in plain text, whether the journal has JSON or not', async (t) => {
  const lines = [JSON.stringify({ level: 'error', msg: 'interval is "5"\nin C:\\new', pid: 1 }), 'plain'];
  const script = `journalctl() { [ "$1" = --sync ] || cat; }\n${shellScript('shell/explain-failed-start.sh')}`;
  const { stderr } = await execa('sh', ['-c', script], { input: `${lines.join('\n')}\n` });
  t.same(stderr.split('\n').slice(1, -1), ['interval is "5"', 'in C:\\new', 'plain']);
});

for (const [architecture, processor] of Object.entries({ amd64: 'x86_64', arm64: 'aarch64' })) {
  t.test(`the .rpm for ${processor}`, needsProgram('rpmbuild'), async (t) => {
    const folder = t.testdir();
    const cwd = join(folder, 'my packages');
    mkdirSync(join(folder, 'my'));
    const version = '1.0.0-rc.1';
    const name = rpmName(version, architecture);
    writeTree(join(cwd, 'input'), rpmTree(CONTENTS, { version }, RUNTIME));
    const [program, ...args] = rpmCommand(name, architecture);
    await execa(program, args, { cwd });
    t.ok(existsSync(join(folder, 'my')), 'a space in the path does no harm');
    const query = async (...words) => (await execa('rpm', ['-qp', ...words, name], { cwd })).stdout.split('\n');

    t.same(await query('--qf', '%{VERSION} %{ARCH} %{PAYLOADCOMPRESSOR} %{FILEDIGESTALGO}'), [
      `1.0.0~rc.1 ${processor} gzip 8`,
    ]);
    const requires = [...new Set(await query('--requires'))].filter((line) => !line.startsWith('rpmlib('));
    const tools = ['/bin/sh', 'coreutils', 'gawk', 'grep', 'sed', 'smartmontools', 'systemd'];
    t.same(requires.sort(), [...tools, 'glibc >= 2.28', 'libstdc++.so.6()(64bit)'].sort());
    t.same(await query('--recommends'), ['nvme-cli']);
    t.notMatch((await query('--provides')).join(), /\.so/);

    const files = await query('--qf', '[%{FILENAMES} %{FILEFLAGS:fflags} %{FILESIZES}\n]');
    t.match(files.join('\n'), /^\/etc\/drivewatch\/config.yaml cn /m, 'an edited config is not replaced');
    t.match(files.join('\n'), /^\/usr\/share\/licenses\/drivewatch\/third-party-notices l 3$/m);
    t.ok(files.includes(`/usr/lib/drivewatch/runtime/bin/node  ${PROGRAM.length}`), 'Node is as it came');
    t.same(
      files.filter((line) => !line.includes('drivewatch')),
      [],
      "it owns none of the system's folders",
    );
  });
}
