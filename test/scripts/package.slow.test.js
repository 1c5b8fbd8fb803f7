import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { execa } from 'execa';
import t from 'tap';
import { FLAG_ROWS } from '#config/settings/settings';
import { NODE_VERSION, PINS } from '#scripts/package/conda';
import { ROOT } from '#scripts/package/root';
import { OWN_ARCHITECTURE as OWN } from '#scripts/package/runtime';
import { hasProgram } from '#scripts/setup/packages';
import { needsProgram } from '../support/programs.js';
import { serve } from '../support/push-client.js';

const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const folder = mkdtempSync(join(tmpdir(), 'drivewatch-package-'));
const deb = (architecture) => `drivewatch_${manifest.version}_${architecture}.deb`;
const top = (architecture) => `drivewatch-${manifest.version}-linux-${architecture}`;
const run = execa({ cwd: folder });
const read = (path) => readFileSync(join(folder, path), 'utf8');
const timeout = 600_000;
t.setTimeout(timeout);
t.teardown(() => rmSync(folder, { recursive: true }));

t.test('npm run package', { skip: !hasProgram('dpkg-deb') && 'dpkg-deb is missing', timeout }, async (t) => {
  await run(process.execPath, [
    join(ROOT, 'dist/scripts/package/main.js'),
    '--out',
    folder,
    '--arch',
    OWN,
    '--format',
    'deb',
    'tar',
  ]);
  t.equal((await run`sha256sum -c SHA256SUMS`).stdout.match(/: OK/g).length, 2);
  // lintian is the longest step, so it runs beside the others.
  const { skip } = needsProgram('lintian');
  const lintian = skip || run({ reject: false })`lintian --fail-on error,warning ${deb(OWN)}`;

  const usr = `${OWN}/usr`;
  const lib = join(folder, usr, 'lib/drivewatch');
  const node = join(lib, 'runtime/bin/node');

  await t.test('the .deb and the tarball carry the same program', { timeout }, async (t) => {
    await run`dpkg-deb -R ${deb(OWN)} ${OWN}`;
    await run`tar -xzf ${top(OWN)}.tar.gz`;
    const control = read(`${OWN}/DEBIAN/control`);
    t.match(control, `Architecture: ${OWN}\n`);
    t.match(control, /^Depends: smartmontools, libc6 .*\nRecommends: nvme-cli$/m);
    t.equal((await run({ reject: false })`diff -rq ${lib} ${top(OWN)}/lib/drivewatch`).exitCode, 0);
  });

  await t.test(
    "its Node is conda-forge's, is on record, and needs only glibc",
    needsProgram('micromamba'),
    async (t) => {
      const { version, source, archives, sha256 } = JSON.parse(read(`${usr}/lib/drivewatch/runtime/source.json`));
      t.same([version, source], [NODE_VERSION, 'conda-forge']);
      t.equal((await run`${node} --version`).stdout, `v${NODE_VERSION}`);
      t.same(archives.map((one) => one.sha256).sort(), PINS.map((pin) => pin[3]).sort());
      const input = Object.entries(sha256)
        .map(([path, hash]) => `${hash}  ${path}\n`)
        .join('');
      const { stdout } = await run({ cwd: join(lib, 'runtime'), input })`sha256sum -c`;
      t.equal(stdout.split('\n').length, readdirSync(join(lib, 'runtime/lib')).length + 1);
      const loaded = (await run`ldd ${node}`).stdout.split('\n').filter((line) => !line.includes(folder));
      t.same(
        loaded.filter((line) => !/linux-vdso|ld-linux|lib(c|m|dl|rt|pthread)\.so/.test(line)),
        [],
      );
      const crypto = readFileSync(join(lib, 'runtime/lib/libcrypto.so.3'));
      t.ok(crypto.includes('OPENSSLDIR: "/etc/ssl"'), "OpenSSL's settings come from a folder of root's");
    },
  );

  await t.test('it runs where it is unpacked, and listens on every address', { timeout }, async (t) => {
    const { stdout } = await run`${top(OWN)}/bin/drivewatch check-config --json --config.file ${top(OWN)}/config.yaml`;
    t.match(stdout, '":9633"');
    t.equal(read(`${OWN}/DEBIAN/conffiles`), '/etc/drivewatch/config.yaml\n');
  });

  await t.test('every module loads, also those that a setting brings in late', { timeout }, async (t) => {
    const modules = readdirSync(join(lib, 'dist'), { recursive: true })
      .filter((file) => file.endsWith('.js') && !/^agent\/(cli|probe)\/(main|program)\.js$/.test(file))
      .map((file) => `./dist/${file}`);
    const input = `const all = ${JSON.stringify([...modules, ...Object.keys(manifest.dependencies)])};
      for (const name of all) await import(name);
      console.log('loaded');`;
    t.has(await execa(node, ['--input-type=module'], { cwd: lib, input }), { stdout: 'loaded', stderr: '' });
  });

  await t.test('it has every compiled schema, and undici can make a request', { timeout }, async (t) => {
    const schemas = readdirSync(join(ROOT, 'config')).flatMap((file) => /^(.*)\.schema\.json$/.exec(file)?.[1] ?? []);
    const { url } = await serve(t, (response) => response.writeHead(204).end());
    const input = `const { schemaErrors } = await import('./dist/config/validate.js');
      for (const name of ${JSON.stringify(schemas)}) if (name !== 'record') schemaErrors(name, {});
      const { request } = await import('undici');
      console.log((await request('${url}', { reset: true })).statusCode);`;
    t.ok(schemas.includes('web-config'));
    t.has(await execa(node, ['--input-type=module'], { cwd: lib, input }), { stdout: '204', stderr: '' });
  });

  await t.test('it holds what the daemon needs, with each licence, and the examples', async (t) => {
    t.same(readdirSync(join(lib, 'dist')).sort(), ['agent', 'config', 'parsers']);
    const { devDependencies, optionalDependencies } = manifest;
    const unwanted = Object.keys({ ...devDependencies, ...optionalDependencies });
    t.same(
      unwanted.filter((name) => existsSync(join(lib, 'node_modules', name))),
      [],
    );
    const notices = read(`${usr}/share/doc/drivewatch/third-party-notices`);
    const names = ['Node.js', ...readdirSync(join(lib, 'node_modules'))];
    t.same(
      names.filter((name) => !notices.includes(`==== ${name}${name.startsWith('@') ? '/' : ' '}`)),
      [],
    );
    const examples = readdirSync(join(folder, usr, 'share/drivewatch/examples')).sort();
    t.same(examples, ['alertmanager.yaml', 'alerts.rules.yaml', 'dashboard.json', 'fleet.rules.yaml']);
  });

  await t.test('the man page has every command and flag', async (t) => {
    const roff = gunzipSync(readFileSync(join(folder, usr, 'share/man/man1/drivewatch.1.gz')));
    const page = roff.toString().replaceAll('\\-', '-');
    const commands = ['run', 'status', 'explain', 'replay', 'check-config', 'ticket list', 'ticket close'];
    const wanted = [
      ...commands.map((name) => `.SS drivewatch ${name} `),
      ...FLAG_ROWS.map(([name]) => `\\fB--${name}`),
    ];
    t.same(
      wanted.filter((words) => !page.includes(words)),
      [],
    );
  });

  await t.test('the install script refuses an unknown option', async (t) => {
    const result = await run({ reject: false })`${top(OWN)}/install.sh --prefix=/opt`;
    t.match(result, { exitCode: 1, stderr: /^Usage: install.sh/ });
  });

  await t.test('lintian has no error or warning that is not explained', { skip, timeout }, async (t) => {
    const { stdout, exitCode } = await lintian;
    t.same({ stdout, exitCode }, { stdout: '', exitCode: 0 });
    t.match(read(`${usr}/share/lintian/overrides/drivewatch`), /^(# .+\ndrivewatch: .+\n)+$/);
  });
});
