import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import t from 'tap';

const root = fileURLToPath(new URL('../../..', import.meta.url));
const work = mkdtempSync(join(tmpdir(), 'drivewatch-install-'));
const clone = join(work, 'clone');
const skip = !existsSync(join(root, '.git')) && 'needs a git checkout';
const npm = (cwd, ...args) => execa('npm', args, { cwd, env: { npm_config_prefer_offline: 'true' } });

t.setTimeout(600_000);
t.before(() => skip || execa('git', ['clone', '--quiet', root, clone]));
t.teardown(() => rmSync(work, { recursive: true, force: true }));

async function checkInstalled(t, folder, source) {
  const cwd = join(work, folder);
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), '{}');
  await npm(cwd, 'install', '--no-audit', source);
  const bin = join(cwd, 'node_modules/.bin/drivewatch');
  const { version } = JSON.parse(readFileSync(join(clone, 'package.json'), 'utf8'));
  t.equal((await execa(bin, ['--version'])).stdout, version);

  writeFileSync(join(cwd, 'c.yaml'), 'smartctl: {interval: 90s}');
  const { stdout, stderr } = await execa(bin, ['check-config', '--config.file=c.yaml'], {
    cwd,
    env: { NODE_DEBUG: 'module' },
  });
  t.match(stdout, /smartctl.interval +1m30s/);
  t.ok(stderr.includes('validate.cjs') && !stderr.includes('ajv/dist/compile'), "ajv's compiler is not loaded");
}

t.test(
  'npm start is enough on a fresh clone, and passes its arguments to run',
  { skip, timeout: 600_000 },
  async (t) => {
    t.match((await npm(clone, 'start', '--', '--help')).stdout, 'Usage: drivewatch run');
  },
);

t.test('the commands work when installed from npm pack', { skip, timeout: 600_000 }, async (t) => {
  const { stdout } = await npm(clone, 'pack', '--silent');
  await checkInstalled(t, 'packed', join(clone, stdout.split('\n').at(-1)));
});

t.test('the commands work when installed from a git URL', { skip, timeout: 600_000 }, async (t) => {
  await checkInstalled(t, 'git', `git+file://${clone}`);
});
