import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { execa } from 'execa';
import { condaRuntime } from './conda.js';
import { ARCHITECTURES, type Architecture, isElf } from './elf.js';
import { nodeFiles, type Runtime, sha256 } from './node-files.js';
import { inScratch } from './scratch.js';

export interface RuntimeOrder {
  /** Each must be built. By default: those of `nodes`, or else all for which a Node can be had. */
  architectures?: Architecture[];
  /** Official archives, their unpacked folders or binaries of Node, at most one for each processor. */
  nodes?: string[];
  say?: (line: string) => void;
}

const LICENCES = ['../LICENSE', 'LICENSE', '../share/doc/nodejs/LICENSE', '../share/doc/nodejs/copyright'];

export const OWN_ARCHITECTURE = (process.arch === 'x64' ? 'amd64' : process.arch) as Architecture;

/** A Node for each processor: the given one, else conda-forge's, else the one that runs the build. */
export async function chooseRuntimes({
  architectures,
  nodes = [],
  say = console.error,
}: RuntimeOrder): Promise<Runtime[]> {
  const given = new Map<Architecture, Runtime>();
  for (const path of nodes) {
    const runtime = await inScratch((work) => givenRuntime(path, work));
    const { architecture } = runtime;
    if (given.has(architecture)) throw new Error(`--node names two Nodes for ${architecture}.`);
    if (architectures && !architectures.includes(architecture))
      throw new Error(`${path} is for ${architecture}, which --arch leaves out.`);
    given.set(architecture, runtime);
  }
  const chosen: Runtime[] = [];
  for (const architecture of new Set(architectures ?? (given.size > 0 ? given.keys() : ARCHITECTURES))) {
    const runtime = given.get(architecture) ?? (await foundRuntime(architecture, say));
    if (typeof runtime !== 'string') {
      chosen.push(runtime);
      continue;
    }
    const why = `No Node for ${architecture}: ${runtime}. Give an official archive with --node FILE.`;
    if (architectures) throw new Error(why);
    say(`Skipped ${architecture}. ${why}`);
  }
  if (chosen.length === 0) throw new Error('No Node can be had.');
  return chosen;
}

async function foundRuntime(architecture: Architecture, say: (line: string) => void): Promise<Runtime | string> {
  const fetched = await inScratch((work) => condaRuntime(architecture, work));
  if (typeof fetched !== 'string' || architecture !== OWN_ARCHITECTURE || process.platform !== 'linux') return fetched;
  try {
    const runtime = binaryRuntime(process.execPath, 'the machine that built the package');
    say(`Bundling the Node that runs this build, ${runtime.version}: ${fetched}, and --node was not given.`);
    return runtime;
  } catch (error) {
    return `${fetched}, and ${(error as Error).message.replace(/\.$/, '')}`;
  }
}

async function givenRuntime(path: string, work: string): Promise<Runtime> {
  if (!existsSync(path)) throw new Error(`${path} does not exist.`);
  const source = `${basename(path)}, given with --node`;
  if (statSync(path).isDirectory()) return binaryRuntime(nodeUnder(path, path), source);
  const data = readFileSync(path);
  if (isElf(data)) return binaryRuntime(path, source);
  const unpack = ['-xf', realpathSync(path), '-C', work, '--no-same-owner', '--force-local'];
  const { failed, stderr } = await execa('tar', unpack, { reject: false });
  if (failed) throw new Error(`${path} is neither a Linux program nor a whole tar archive: ${stderr.split('\n')[0]}`);
  const runtime = binaryRuntime(nodeUnder(work, path), source, path);
  return { ...runtime, archives: [{ name: basename(path), sha256: sha256(data) }] };
}

function nodeUnder(folder: string, name: string): string {
  const found = ['.', ...readdirSync(folder)].map((top) => join(folder, top, 'bin/node')).find(existsSync);
  if (!found) throw new Error(`${name} has no bin/node.`);
  return found;
}

function binaryRuntime(link: string, source: string, name = link): Runtime {
  const path = realpathSync(link);
  const node = nodeFiles(path, name);
  // A LICENSE beside a loose binary may be another project's.
  const licence = LICENCES.map((file) => join(dirname(path), file))
    .filter(existsSync)
    .map((file) => readFileSync(file, 'utf8'))
    .find((text) => text.includes('Node.js contributors'));
  const text = licence ?? 'The binary came without its licence. See LICENSE in the source of this release of Node.js.';
  const archives = [{ name: basename(path), sha256: sha256(readFileSync(path)) }];
  return { ...node, source, archives, notices: [`Node.js ${node.version} (MIT)\n\n${text}`] };
}
