import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { openFleet } from '#scripts/fleet/data/fleet';
import { ROOT } from '#scripts/package/root';
import { cleanEnvironment } from '../../support/daemon.js';
import { written } from '../../support/fleet-data.js';
import { dailyRow, days, HEADER } from '../../support/replay.js';
import { until } from '../../support/until.js';

const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const TABLE = `${HEADER}\n${days(10, (day) => dailyRow(day, 'A', 0, +(day === 9)))}`;
const fleet = (args, { root = ROOT, ...options } = {}) =>
  execa(process.execPath, [join(root, manifest.bin['drivewatch-fleet']), ...args], {
    env: cleanEnvironment,
    extendEnv: false,
    reject: false,
    ...options,
  });
t.setTimeout(120_000);

t.test('it reads standard input, tells of bad rows and leaves nothing behind', async (t) => {
  const folder = t.testdir();
  const { stdout, stderr, exitCode } = await fleet(['report', '--json', '--temp-dir', folder, '-'], {
    input: `${TABLE}bad\n`,
  });
  t.equal(exitCode, 0);
  t.equal(JSON.parse(stdout).fleet.drive_days, 10);
  t.match(stderr, /1 bad row left out.*line 12/);
  t.same(readdirSync(folder), []);
});

t.test('a file that cannot be read fails the command, and the others are still done', async (t) => {
  const [good] = written(t, { good: TABLE });
  const some = await fleet(['report', '--json', 'absent.csv', good]);
  t.equal(some.exitCode, 1);
  t.match(
    some.stdout.split('\n').map((line) => JSON.parse(line)),
    [{ file: 'absent.csv', error: 'no such file' }, { fleet: { drive_days: 10 } }],
  );
  t.has(await fleet(['report', 'absent.csv']), { exitCode: 1, stdout: '', stderr: 'absent.csv: no such file' });
});

t.test('bad limits are told in plain words', async (t) => {
  const [good] = written(t, { good: TABLE });
  const run = (...flags) => fleet(['report', '--json', ...flags, good]);
  t.match(await run('--memory-limit', '5'), { exitCode: 78, stderr: /such as 500MB/ });
  t.match(await run('--memory-limit', '1MB'), { exitCode: 1, stderr: /Raise --memory-limit[^\n]*$/ });
  t.match(await run('--temp-dir', join(good, 'x')), { exitCode: 1, stderr: /Name another with --temp-dir\.$/ });
});

for (const signal of ['SIGINT', 'SIGKILL']) {
  t.test(`the temporary folder goes at ${signal} to the process group`, async (t) => {
    const folder = t.testdir();
    const running = fleet(['report', '--temp-dir', folder, '-'], { detached: true });
    await until(
      () => readdirSync(folder).some((name) => existsSync(join(folder, name, 'fleet.duckdb'))),
      'the database',
      60,
    );
    process.kill(-running.pid, signal);
    t.equal((await running).signal, signal);
    await until(() => readdirSync(folder).length === 0, 'the folder to go');
  });
}

t.test('long work tells how far it is, and ends each step', async (t) => {
  const calls = [];
  (await openFleet(written(t, { a: TABLE }), { progress: (...call) => calls.push(call) })).close();
  t.match(calls[0], ['reading file 1 of 1']);
  t.ok(calls.some(([label, done, total]) => label.startsWith('analysing') && done === 10 && total === 10));
  t.same(calls.at(-1).slice(1), [1, 1]);
});

t.test('as npm installs it without DuckDB', async (t) => {
  // Outside the checkout, whose node_modules would be found.
  const root = mkdtempSync(join(tmpdir(), 'drivewatch-'));
  t.teardown(() => rmSync(root, { recursive: true }));
  for (const path of ['package.json', ...manifest.files.filter((path) => path.startsWith('dist/'))])
    cpSync(join(ROOT, path), join(root, path), { recursive: true });
  mkdirSync(join(root, 'node_modules'));
  for (const name of Object.keys(manifest.dependencies))
    symlinkSync(join(ROOT, 'node_modules', name), join(root, 'node_modules', name));

  t.match(await fleet(['train', '--help'], { root }), { exitCode: 0, stdout: /--memory-limit/ });
  t.match(await fleet(['report', 'a.csv'], { root }), {
    exitCode: 1,
    stderr: /^drivewatch-fleet needs DuckDB .* is not installed\.\nTo get it, run "npm install [^\n]*$/,
  });
});

t.test('the daemon never loads scripts/ or DuckDB, not even late', async (t) => {
  const reached = new Set([join(ROOT, manifest.bin.drivewatch)]);
  const packages = new Set();
  for (const file of reached) {
    for (const [, name] of readFileSync(file, 'utf8').matchAll(
      /(?:\bfrom |\bimport ?\(?|\brequire\(|\)\()'([^'\s]+)'/g,
    )) {
      if (!name.startsWith('.')) packages.add(name);
      else if (name.endsWith('.js')) reached.add(join(file, '..', name));
    }
  }
  t.ok(reached.has(join(ROOT, 'dist/agent/daemon/daemon.js')) && packages.has('pino'), 'the imports were followed');
  t.same(
    [...reached].filter((file) => file.startsWith(join(ROOT, 'dist/scripts'))),
    [],
  );
  t.same(
    [...packages].filter((name) => /duckdb|^#scripts/.test(name)),
    [],
  );
});
