import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { Command, Option } from 'commander';
import { hasProgram } from '../setup/packages.js';
import { buildPackages, FORMATS, type Order } from './build.js';
import { type Architecture, ROOT, RUNTIMES } from './runtime.js';

const architectures = Object.keys(RUNTIMES);
const program = new Command('npm run package --')
  .description('Build the .deb and the tarball, each with its own Node')
  .addOption(new Option('--arch <name...>', 'processors').choices(architectures).default(architectures))
  .addOption(new Option('--format <name...>', 'kinds of package').choices(FORMATS).default(FORMATS))
  .option('--out <folder>', 'where to put them', join(ROOT, 'release'))
  .parse();
const { arch, format, out } = program.opts<{ arch: Architecture[]; format: Order['formats']; out: string }>();

if (format?.includes('deb') && !hasProgram('dpkg-deb'))
  program.error('dpkg-deb is missing. Install dpkg, or build only the tarballs: npm run package -- --format tar');

try {
  const sums = (await buildPackages({ folder: out, architectures: arch, formats: format })).map((path) => {
    const data = readFileSync(path);
    console.log(`${relative('.', path)}  ${(data.length / 1e6).toFixed(0)} MB`);
    return `${createHash('sha256').update(data).digest('hex')}  ${basename(path)}\n`;
  });
  writeFileSync(join(out, 'SHA256SUMS'), sums.join(''));
} catch (error) {
  program.error(`Packaging failed. ${(error as Error).message}`);
}
