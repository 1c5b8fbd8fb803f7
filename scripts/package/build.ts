import { mkdirSync, renameSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { VERSION } from '../../agent/export/metrics/agent-series.js';
import {
  commonContents,
  packagedConfig,
  packageVersion,
  runtimeContents,
  source,
  type Tree,
  unitFiles,
  writeTree,
} from './contents.js';
import { debTree } from './deb.js';
import { chooseFormats, type Format } from './formats.js';
import { imageTree } from './image.js';
import { NoDebianPackages } from './image-debian.js';
import { rpmCommand, rpmName, rpmTree } from './rpm.js';
import { chooseRuntimes, type RuntimeOrder } from './runtime.js';
import { inScratch } from './scratch.js';
import { shellScript } from './shell-script.js';

export interface Order extends RuntimeOrder {
  folder: string;
  formats?: readonly Format[];
  version?: string;
}

/** Builds the packages into `folder`, and gives their paths. Each appears whole or not at all. */
export async function buildPackages(order: Order): Promise<string[]> {
  const { folder, version, say = console.error } = order;
  const formats = chooseFormats(order.formats, say);
  const runtimes = await chooseRuntimes(order);
  const seconds = Number(process.env.SOURCE_DATE_EPOCH) || Math.floor(Date.now() / 1000);
  const release = { version: version ?? VERSION, date: new Date(seconds * 1000) };
  const common = await commonContents(release);
  const built: string[] = [];
  mkdirSync(folder, { recursive: true });

  async function pack(name: string, top: string, tree: Tree, [program = '', ...args]: string[]): Promise<void> {
    // Beside the packages, so that the rename stays on one file system.
    const partial = resolve(folder, '.partial-');
    await inScratch(async (work) => {
      writeTree(join(work, top), tree);
      await execa(program, args, { cwd: work, env: { SOURCE_DATE_EPOCH: String(seconds) } });
      renameSync(join(work, name), join(folder, name));
      built.push(join(folder, name));
    }, partial);
  }

  // gzip, because the dpkg of Debian 11 knows no zstd, and xz takes minutes over Node.
  for (const runtime of runtimes) {
    const { architecture } = runtime;
    say(`${architecture}: Node.js ${runtime.version} from ${runtime.source}`);
    const contents = { ...common, ...runtimeContents(runtime) };
    if (formats.includes('deb')) {
      const name = `drivewatch_${packageVersion(release.version)}_${architecture}.deb`;
      const command = ['dpkg-deb', '--root-owner-group', '-Zgzip', '-z1', '--build', 'root', name];
      await pack(name, 'root', debTree(contents, release, runtime), command);
    }
    if (formats.includes('rpm')) {
      const name = rpmName(release.version, architecture);
      await pack(name, 'input', rpmTree(contents, release, runtime), rpmCommand(name, architecture));
    }
    const plain = ['--sort=name', '--owner=0', '--group=0', '--numeric-owner', `--mtime=@${seconds}`];
    if (formats.includes('tar')) {
      const top = `drivewatch-${release.version}-linux-${architecture}`;
      const command = ['tar', ...plain, '-I', 'gzip -1n', '-cf', `${top}.tar.gz`, top];
      await pack(`${top}.tar.gz`, top, tarballTree(contents), command);
    }
    if (formats.includes('image')) {
      const name = `drivewatch-${release.version}-image-${architecture}.tar`;
      const tree = await imageTree(contents, release, architecture).catch((error: Error) => {
        if (!(error instanceof NoDebianPackages) || order.formats) throw error;
        say(`Skipping the image for ${architecture}: ${error.message}.`);
      });
      const command = [
        'tar',
        ...plain,
        '-cf',
        name,
        '-C',
        'image',
        'blobs',
        'index.json',
        'manifest.json',
        'oci-layout',
      ];
      if (tree) await pack(name, 'image', tree, command);
    }
  }
  return built;
}

function tarballTree(contents: Tree): Tree {
  return {
    ...contents,
    'share/doc/drivewatch/LICENSE': source('LICENSE'),
    'install.sh': shellScript('install.sh'),
    'config.yaml': packagedConfig('/usr/local'),
    ...unitFiles('.', '/usr/local'),
  };
}
