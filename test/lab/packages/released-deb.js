import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '#scripts/package/root';
import { cached } from '../../support/debian.js';

/** The .deb that a released commit's own code builds, from git's history and today's node_modules, with this Node in it. */
export function releasedDeb(commit) {
  const folder = cached('released-deb', [commit, process.version], (work) => {
    const checkout = join(work, 'checkout');
    const run = (program, ...args) => execFileSync(program, args, { cwd: checkout, stdio: 'pipe' });
    const input = execFileSync('git', ['archive', '--prefix=checkout/', commit], { cwd: ROOT, maxBuffer: 2 ** 28 });
    execFileSync('tar', ['-x'], { cwd: work, input });
    symlinkSync(join(ROOT, 'node_modules'), join(checkout, 'node_modules'));
    // With nothing here, those releases would fetch a third party's repack of Node.
    const runtime = join(checkout, '.cache/node-linux-x64-24.24.0');
    mkdirSync(join(runtime, 'bin'), { recursive: true });
    copyFileSync(process.execPath, join(runtime, 'bin/node'));
    writeFileSync(join(runtime, 'LICENSE'), 'MIT');
    run(process.execPath, 'node_modules/typescript/bin/tsc', '--noCheck');
    run(process.execPath, 'dist/scripts/setup/precompile.js');
    run(process.execPath, 'dist/scripts/package/main.js', '--arch=amd64', '--format=deb', `--out=${work}`);
    rmSync(checkout, { recursive: true });
  });
  return join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.deb')),
  );
}
