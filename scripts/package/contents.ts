import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { dependencies, filesUnder } from './dependencies.js';
import { manPage } from './man-page.js';
import { type Runtime, sha256 } from './node-files.js';
import { ROOT } from './root.js';

/** Files by their path. Shell scripts and ELF programs are made executable, but not shared libraries. */
export type Tree = Record<string, Buffer | string>;

export interface Release {
  version: string;
  date: Date;
}

const LIB = 'lib/drivewatch';
const SHARE = 'share/drivewatch';
const DOC = 'share/doc/drivewatch';
const UNITS = ['drivewatch.service', 'drivewatch-probe.service', 'drivewatch-probe.socket'];

/** To dpkg and rpm, 1.0.0~rc.1 comes before 1.0.0. A dash would sort after it in dpkg, and rpm refuses one. */
export const packageVersion = (version: string): string => version.replaceAll('-', '~');

export const source = (path: string): string => readFileSync(join(ROOT, path), 'utf8');

/** What every package puts under its prefix, but for Node. */
export async function commonContents({ version, date }: Release): Promise<Tree> {
  const { name, type, license } = JSON.parse(source('package.json')) as Record<string, string>;
  const tree: Tree = {
    [`${LIB}/prepare-host`]: source('scripts/package/prepare-host.sh'),
    'lib/systemd/system-generators/drivewatch-generator': source('systemd/drivewatch-generator'),
    [`${LIB}/package.json`]: `${JSON.stringify({ name, version, type, license })}\n`,
    'share/man/man1/drivewatch.1.gz': gzipSync(await manPage(version, date), { level: 9 }),
  };
  // The launcher chooses the Node here, and lintian cannot read a shebang with `env -S`.
  for (const path of compiled()) tree[`${LIB}/${path}`] = source(path).replace(/^#!.*\n/, '');
  for (const { files } of dependencies())
    for (const path of files) tree[`${LIB}/${path}`] = readFileSync(join(ROOT, path));
  const copy = (from: string, names: RegExp, to: string): void => {
    for (const file of readdirSync(join(ROOT, from)))
      if (names.test(file)) tree[`${to}/${file}`] = source(`${from}/${file}`);
  };
  copy('config', /\.schema\.json$/, SHARE);
  copy('config', /\.rules\.yaml$|^alertmanager\.yaml$|^dashboard\.json$/, `${SHARE}/examples`);
  copy('systemd/raid', /\.conf$/, `${SHARE}/raid`);
  copy('docs', /\.md$/, DOC);
  return tree;
}

/** The units, as files of `folder`, for the program under `prefix`. */
export function unitFiles(folder: string, prefix: string): Tree {
  const unit = (name: string): string => source(`systemd/${name}`).replace('=/usr/bin/', `=${prefix}/bin/`);
  return Object.fromEntries(UNITS.map((name) => [join(folder, name), unit(name)]));
}

/** Node, where it came from, the command that starts it, and the licences of all that is bundled. */
export function runtimeContents({ version, source, archives, files, notices }: Runtime): Tree {
  const hashes = Object.fromEntries(Object.entries(files).map(([path, data]) => [path, sha256(data)]));
  const all = [...notices, ...dependencies().map(({ notice }) => notice)];
  return {
    ...Object.fromEntries(Object.entries(files).map(([path, data]) => [`${LIB}/runtime/${path}`, data])),
    [`${LIB}/runtime/source.json`]: `${JSON.stringify({ version, source, archives, sha256: hashes }, null, 2)}\n`,
    'bin/drivewatch': launcher(version),
    [`${DOC}/third-party-notices`]: all.map((notice) => `==== ${notice.trimEnd()}\n`).join('\n'),
  };
}

/** Before Node 24, --max-opt=2 may leave no optimizing compiler and --disable-sigusr1 may be unknown. The program ignores that signal itself. */
export function launcher(nodeVersion: string): string {
  const script = source('scripts/package/drivewatch.sh');
  return Number.parseInt(nodeVersion, 10) >= 24 ? script : script.replace(/--max-opt=2|--disable-sigusr1 /g, '');
}

/** The sample config, listening on every address. */
export function packagedConfig(prefix: string): string {
  const sample = source('config/config.yaml');
  const line = /^ {2}# listen_address: .*$/m;
  if (!line.test(sample)) throw new Error('config/config.yaml has no listen_address. Run: npm run generate');
  return sample.replace(line, '  listen_address: ":9633"').replace('$schema=', `$schema=${prefix}/${SHARE}/`);
}

/** Modes are set outright, so that the builder's umask has no say. */
export function writeTree(folder: string, tree: Tree): void {
  for (const [path, content] of Object.entries(tree)) {
    const target = join(folder, path);
    mkdirSync(dirname(target), { recursive: true });
    for (let parent = dirname(target); parent.startsWith(folder); parent = dirname(parent)) chmodSync(parent, 0o755);
    writeFileSync(target, content);
    const start = content.slice(0, 9).toString();
    const isProgram = start.startsWith('\x7fELF') && !/(^|\/)lib[^/]*\.so[.\d]*$/.test(path);
    chmodSync(target, start === '#!/bin/sh' || isProgram ? 0o755 : 0o644);
  }
}

/** tsc leaves the output of a deleted source behind. */
function compiled(): string[] {
  return ['agent', 'config', 'parsers']
    .flatMap((folder) => filesUnder(join(ROOT, 'dist', folder)).map((file) => `${folder}/${file}`))
    .filter((path) => !path.endsWith('.js') || existsSync(join(ROOT, path.replace(/\.js$/, '.ts'))))
    .map((path) => `dist/${path}`);
}
