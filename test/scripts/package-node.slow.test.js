import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import fc from 'fast-check';
import t from 'tap';
import { bundledNode } from '#scripts/package/bundled-node';
import { checkPin, NODE_VERSION, PINS } from '#scripts/package/conda';
import { runtimeContents, writeTree } from '#scripts/package/contents';
import { readProgram } from '#scripts/package/elf';
import { chooseRuntimes, OWN_ARCHITECTURE as OWN } from '#scripts/package/runtime';
import { needsProgram } from '../support/programs.js';

const OTHER = OWN === 'amd64' ? 'arm64' : 'amd64';
const folder = mkdtempSync(join(tmpdir(), 'drivewatch-node-'));
const timeout = 600_000;
t.setTimeout(timeout);
t.teardown(() => rmSync(folder, { recursive: true }));

function file(name, data) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, data, { mode: 0o755 });
  return path;
}

t.test('a package of conda-forge is taken only with its pinned hash', async (t) => {
  const [name, , , sha256] = PINS[0];
  t.doesNotThrow(() => checkPin({ name, sha256 }));
  t.throws(() => checkPin({ name, sha256: PINS[1][3] }), /not the pinned/);
  t.throws(() => checkPin({ name: 'newcomer', sha256 }), /no row/);
});

t.test('without conda-forge the Node that runs the build is bundled, and the build says so', { timeout }, async (t) => {
  const { PATH } = process.env;
  t.teardown(() => Object.assign(process.env, { PATH }));
  const offline = dirname(file('offline/micromamba', '#!/bin/sh\necho "critical libmamba No route" >&2; exit 1\n'));
  for (const [path, why] of [
    [folder, 'micromamba is not installed'],
    [offline, `micromamba could not fetch Node ${NODE_VERSION} (No route)`],
  ]) {
    process.env.PATH = path;
    const said = [];
    const [runtime, ...others] = await chooseRuntimes({ say: (line) => said.push(line) });
    t.has(runtime, { architecture: OWN, version: process.versions.node, source: 'the machine that built the package' });
    t.same(others, []);
    t.match(said.sort(), [`Bundling the Node that runs this build, ${runtime.version}: ${why}`, `Skipped ${OTHER}`]);
    await t.rejects(chooseRuntimes({ architectures: [OTHER] }), new RegExp(`^No Node for ${OTHER}.*--node`));
  }
});

t.test('--node takes an archive, its folder or its binary', { timeout }, async (t) => {
  const [own] = await chooseRuntimes({ nodes: [process.execPath] });
  const top = 'node v1:linux';
  writeTree(join(folder, top), { ...own.files, LICENSE: 'Copyright Node.js contributors.' });
  await execa('tar', ['-cf', './a: b.tar', top], { cwd: folder });
  for (const name of ['a: b.tar', top, `${top}/bin/node`]) {
    const [runtime] = await chooseRuntimes({ nodes: [join(folder, name)] });
    t.same([runtime.version, Object.keys(runtime.files)], [process.versions.node, Object.keys(own.files)], name);
    t.match(runtime.notices, [/Copyright Node.js contributors/]);
    const record = runtimeContents(runtime)['lib/drivewatch/runtime/source.json'];
    const hashed = readFileSync(join(folder, name === top ? `${top}/bin/node` : name));
    t.equal(JSON.parse(record).archives[0].sha256, createHash('sha256').update(hashed).digest('hex'));
    t.notMatch(record, folder, "the builder's paths stay out");
  }

  const tree = runtimeContents(own);
  const main = 'console.log(process.argv[2])';
  writeTree(join(folder, 'usr'), { ...tree, 'lib/drivewatch/dist/agent/cli/main.js': main });
  t.has(await execa(join(folder, 'usr/bin/drivewatch'), ['run']), { stdout: 'run', stderr: '' }, 'its flags suit it');
});

t.test('--node refuses what would not run on a server', { timeout }, async (t) => {
  const node = readFileSync(process.execPath);
  await execa('tar', ['-cf', 'docs.tar', '-C', dirname(file('docs/README', '')), '.'], { cwd: folder });
  for (const [order, message] of [
    [{ nodes: [join(folder, 'absent')] }, /absent does not exist/],
    [{ nodes: [file('page.tar.xz', '<html>404</html>')] }, /neither a Linux program nor a whole tar archive/],
    [{ nodes: [join(folder, 'docs.tar')] }, /docs.tar has no bin\/node/],
    [{ nodes: [file('half', node.subarray(0, node.length >> 1))] }, /half is damaged or cut short/],
    [{ nodes: ['/bin/true'] }, /is not a release of Node/],
    [{ nodes: [process.execPath, process.execPath] }, /two Nodes/],
    [{ nodes: [process.execPath], architectures: [OTHER] }, /which --arch leaves out/],
  ])
    await t.rejects(chooseRuntimes(order), message, String(message));
});

t.test('a Node that has lost its libraries is refused', { ...needsProgram('micromamba'), timeout }, async (t) => {
  const alone = file('alone/bin/node', readFileSync(await bundledNode()));
  await t.rejects(chooseRuntimes({ nodes: [alone] }), /needs libnode\.so.*a server may lack/);
});

t.test('a spoiled program is read, or refused by name', async (t) => {
  const whole = readFileSync('/bin/true');
  t.has(readProgram('true', whole), { architecture: OWN, needed: ['libc.so.6'] });
  const spoils = fc.array(fc.tuple(fc.nat(1200), fc.nat(255)), { maxLength: 8 });
  const property = fc.property(spoils, fc.option(fc.nat(whole.length)), (changes, length) => {
    const data = Buffer.from(whole.subarray(0, length ?? whole.length));
    for (const [at, value] of changes) data[at] = value;
    try {
      return Array.isArray(readProgram('true', data).needed) && data.length === whole.length;
    } catch ({ message }) {
      return /^true is (damaged|not a Linux program)/.test(message);
    }
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 500 }));
});
