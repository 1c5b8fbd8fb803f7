// Plain JavaScript with no dependencies, since it runs before anything is installed or built.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));

if (Number.parseInt(process.versions.node, 10) < 20) {
  console.error(`drivewatch needs Node 20 or later, and this is ${process.version}.`);
  process.exit(1);
}
// npm 10 runs `prepare` even for `npm pack --ignore-scripts`.
if (process.env.npm_lifecycle_event === 'prepare' && process.env.npm_config_ignore_scripts === 'true') process.exit(0);
// As `prepare`, this inherits the options of the npm command around it, such as --global or --dry-run.
const local = ['--global=false', '--dry-run=false', '--prefix', root];
if (!isInstalled()) {
  console.error('Installing dependencies, which takes about a minute the first time.');
  step('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', ...local]);
}
// Types are checked by `npm test` and `npm run build`.
step(process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck']);
step(process.execPath, ['dist/scripts/setup/precompile.js']);

/** @returns {boolean} Whether each direct dependency is there in the locked version. */
function isInstalled() {
  /** @param {string} file */
  const read = (file) => (existsSync(join(root, file)) ? JSON.parse(readFileSync(join(root, file), 'utf8')) : {});
  const { dependencies, devDependencies } = read('package.json');
  const { packages } = read('package-lock.json');
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const { version } = read(`node_modules/${name}/package.json`);
    return version !== undefined && version === (packages?.[`node_modules/${name}`]?.version ?? version);
  });
}

/**
 * Output goes to stderr, which leaves stdout to the program that follows.
 * @param {string} program
 * @param {string[]} args
 */
function step(program, args) {
  const { status, error } = spawnSync(program, args, { cwd: root, stdio: ['ignore', 2, 2] });
  if (status === 0) return;
  console.error(`Set-up failed at: ${program} ${args.join(' ')}${error ? ` (${error.message})` : ''}`);
  process.exit(1);
}
