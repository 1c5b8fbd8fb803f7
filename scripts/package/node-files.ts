import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Architecture, readProgram } from './elf.js';

/** A Node that runs from any folder. */
export interface NodeFiles {
  architecture: Architecture;
  version: string;
  /** bin/node, and its own libraries in lib/. */
  files: Record<string, Buffer>;
  /** The oldest glibc that runs it. */
  glibc: string;
  /** What it needs of the host besides glibc, as keys of HOST_LIBRARIES. */
  hostLibraries: string[];
}

/** A Node as a package carries it. */
export interface Runtime extends NodeFiles {
  /** Where it came from, to end the sentence "Node.js 24.1.0 from". */
  source: string;
  /** The files that it was taken from. */
  archives: { name: string; sha256: string }[];
  /** For each part: its name and version, then its licence's text. */
  notices: string[];
}

/** What an official build leaves to the host, with the Debian package that has it. */
export const HOST_LIBRARIES: Record<string, string> = {
  'libgcc_s.so.1': 'libgcc-s1 | libgcc1',
  'libstdc++.so.6': 'libstdc++6 (>= 8)',
  'libatomic.so.1': 'libatomic1',
};

const GLIBC = /^(lib(c|m|dl|rt|pthread|resolv|util)|ld-linux[\w-]*)\.so\.\d+$/;
const OLDEST_NODE = 20;

export const sha256 = (data: Buffer): string => createHash('sha256').update(data).digest('hex');

/** The Node at `path` and the libraries that it finds in ../lib. Throws if it would not run on a host without more. */
export function nodeFiles(path: string, name = path): NodeFiles {
  const binary = readFileSync(path);
  const files: NodeFiles['files'] = { 'bin/node': binary };
  const node = readProgram(name, binary);
  const isRelocatable = node.searched.some((folder) => /^\$ORIGIN\/\.\.\/lib\/?$/.test(folder));
  const needed = new Set(node.needed);
  const hostLibraries: string[] = [];
  let { glibcMinor } = node;
  for (const library of needed) {
    if (GLIBC.test(library)) continue;
    const beside = join(dirname(path), '../lib', library);
    if (isRelocatable && !library.includes('/') && existsSync(beside)) {
      const data = readFileSync(beside);
      const program = readProgram(library, data);
      files[`lib/${library}`] = data;
      for (const next of program.needed) needed.add(next);
      glibcMinor = Math.max(glibcMinor, program.glibcMinor);
    } else if (Object.hasOwn(HOST_LIBRARIES, library)) hostLibraries.push(library);
    else throw new Error(`${name} needs ${library}, which a server may lack. An official build of Node does not.`);
  }
  const version = Object.values(files).map(versionIn).find(Boolean);
  if (!version) throw new Error(`${name} is not a release of Node.`);
  if (Number.parseInt(version, 10) < OLDEST_NODE)
    throw new Error(`${name} is Node ${version}, and drivewatch needs ${OLDEST_NODE} or later.`);
  return { architecture: node.architecture, version, files, glibc: `2.${glibcMinor}`, hostLibraries };
}

/** From the text of process.release.sourceUrl, since another processor's Node cannot be asked. */
function versionIn(data: Buffer): string | undefined {
  const mark = '/node-v';
  for (let at = data.indexOf(mark); at >= 0; at = data.indexOf(mark, at + 1)) {
    const found = /^(\d+\.\d+\.\d+)\.tar\.gz\0/.exec(data.toString('latin1', at + mark.length, at + 40));
    if (found) return found[1];
  }
  return undefined;
}
