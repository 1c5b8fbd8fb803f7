import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { execa } from 'execa';
import t from 'tap';
import { chooseFormats } from '#scripts/package/formats';
import { imageTree } from '#scripts/package/image';
import { sha256 } from '#scripts/package/node-files';
import { debianTool } from '../support/debian.js';
import { needsProgram } from '../support/programs.js';

const RELEASE = { version: '1.0.0+7', date: new Date(1_700_000_000_000) };
const timeout = 600_000;
t.setTimeout(timeout);

t.test('without apt the image is skipped, unless it was asked for', async (t) => {
  const { PATH } = process.env;
  t.teardown(() => Object.assign(process.env, { PATH }));
  process.env.PATH = t.testdir();
  const said = [];
  const formats = chooseFormats(undefined, (line) => said.push(line));
  t.same([formats.includes('tar'), formats.includes('image')], [true, false]);
  t.match(said.at(-1), /^Skipping the image: apt-get is missing/);
  t.throws(() => chooseFormats(['image'], t.fail), /The image cannot be built/);
});

// The lab runs the one for amd64.
t.test('the image for arm64', { ...needsProgram('apt-get'), timeout }, async (t) => {
  const archive = await imageTree({ 'bin/drivewatch': '#!/bin/sh\n' }, RELEASE, 'arm64');
  const blob = ({ digest, size }) => {
    const data = archive[`blobs/${digest.replace(':', '/')}`];
    t.same([`sha256:${sha256(data)}`, data.length], [digest, size]);
    return data;
  };
  const manifest = JSON.parse(blob(JSON.parse(archive['index.json']).manifests[0]));
  const layer = gunzipSync(blob(manifest.layers[0]));
  t.has(JSON.parse(blob(manifest.config)), {
    architecture: 'arm64',
    config: { User: '9633:9633' },
    rootfs: { diff_ids: [`sha256:${sha256(layer)}`] },
  });
  const [{ Config, Layers, RepoTags }] = JSON.parse(archive['manifest.json']);
  t.ok([Config, ...Layers].every((path) => path in archive));
  t.same(RepoTags, ['localhost/drivewatch:1.0.0_7']);

  const root = join(t.testdir(), 'root');
  mkdirSync(root);
  await execa('tar', ['-x', '-C', root], { input: layer });
  const query = ['--admindir', join(root, 'var/lib/dpkg'), '--show'];
  const packages = (await execa('dpkg-query', query)).stdout.split('\n').map((line) => /^[^:\t]+/.exec(line)[0]);
  for (const name of ['smartmontools', 'nvme-cli', 'libc6']) t.ok(packages.includes(name), `dpkg knows of ${name}`);
  const licence = (name) => readFileSync(join(root, 'usr/share/doc', name, 'copyright'), 'utf8');
  t.same(
    packages.filter((name) => !/licen[sc]e|copyright/i.test(licence(name))),
    [],
    'each has its licence',
  );

  const qemu = debianTool('qemu-user-static', 'usr/bin/qemu-aarch64-static');
  for (const program of ['sbin/smartctl', 'sbin/nvme', 'bin/install', 'bin/setpriv', 'bin/unshare']) {
    const { stdout } = await execa(qemu, ['-L', root, join(root, 'usr', program), '--version']);
    t.match(stdout, /\d\.\d/, `${program} finds its libraries`);
  }
});
