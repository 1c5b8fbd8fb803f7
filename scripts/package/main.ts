import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { Command, Option } from 'commander';
import { buildPackages, type Order } from './build.js';
import { ARCHITECTURES, type Architecture } from './elf.js';
import { FORMATS } from './formats.js';
import { sha256 } from './node-files.js';
import { ROOT } from './root.js';

const program = new Command('npm run package --')
  .description('Build the .deb, the .rpm, the tarball and the container image, each with its own Node')
  .addOption(new Option('--arch <name...>', 'processors (default: all that have a Node)').choices(ARCHITECTURES))
  .option('--node <file...>', "official archives or binaries of Node to bundle, in place of conda-forge's")
  .addOption(new Option('--format <name...>', 'kinds of package (default: all that can be built)').choices(FORMATS))
  .option('--out <folder>', 'where to put them', join(ROOT, 'release'))
  .parse();
const { arch, node, format, out } = program.opts<{
  arch?: Architecture[];
  node?: string[];
  format: Order['formats'];
  out: string;
}>();

try {
  const sums = (await buildPackages({ folder: out, architectures: arch, nodes: node, formats: format })).map((path) => {
    const data = readFileSync(path);
    console.log(`${relative('.', path)}  ${(data.length / 1e6).toFixed(0)} MB`);
    return `${sha256(data)}  ${basename(path)}\n`;
  });
  writeFileSync(join(out, 'SHA256SUMS'), sums.join(''));
} catch (error) {
  program.error(`Packaging failed. ${(error as Error).message}`);
}
