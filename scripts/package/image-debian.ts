/* The image has no base image: only the programs that drivewatch runs and their libraries, from this machine's apt sources. */
import { mkdirSync, readdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { execa } from 'execa';
import type { Tree } from './contents.js';
import { type Architecture, isElf, readProgram } from './elf.js';

/** By package. The probe runs the first four, the launcher and the DaemonSet the rest; `cat` and `ls` are for looking around. */
const PROGRAMS = {
  smartmontools: ['sbin/smartctl'],
  'nvme-cli': ['sbin/nvme'],
  dmsetup: ['sbin/dmsetup'],
  coreutils: ['bin/stat', 'bin/readlink', 'bin/install', 'bin/cat', 'bin/ls'],
  dash: ['bin/dash'],
  'util-linux': ['bin/unshare', 'bin/setpriv'],
};
const PLATFORMS = {
  amd64: { libraries: 'lib/x86_64-linux-gnu', loader: 'lib64/ld-linux-x86-64.so.2' },
  arm64: { libraries: 'lib/aarch64-linux-gnu', loader: 'lib/ld-linux-aarch64.so.1' },
};
const PACKAGES = [...Object.keys(PROGRAMS), 'base-files', 'libstdc++6'];
const MOST_LINKS = 16;

/** apt's sources cannot be reached, or lack the processor. */
export class NoDebianPackages extends Error {}

/** A file of a package, and the package's archive. */
type Find = (path: string) => { data: Buffer; deb: string } | undefined;

/** The programs, the libraries that they and `contents` need, and the licence and dpkg record of each package used. */
export async function debianTree(contents: Tree, architecture: Architecture, work: string): Promise<Tree> {
  const find = await unpack(await download(architecture, work), join(work, 'unpacked'));
  const { libraries, loader } = PLATFORMS[architecture];
  const tree: Tree = {};
  const used = new Set<string>();
  const take = (path: string, to = `usr/${path}`): Buffer => {
    const file = find(`usr/${path}`) ?? find(path);
    if (!file) throw new Error(`The packages from apt have no ${path}. Build the image on Debian 12 or later.`);
    used.add(file.deb);
    tree[to] = file.data;
    return file.data;
  };

  take(loader, loader);
  take('lib/os-release', 'etc/os-release');
  take('etc/debian_version', 'etc/debian_version');
  const programs = Object.values(PROGRAMS).flat();
  const own = Object.values(contents).filter((data): data is Buffer => Buffer.isBuffer(data) && isElf(data));
  const tools = programs.map((path) => take(path, path === 'bin/dash' ? 'bin/sh' : undefined));
  const had = new Set([basename(loader)]);
  // Node finds the libraries that came with it by its RPATH. The other programs do not.
  const bundled = new Set(Object.keys(contents).map((path) => basename(path)));
  const needs = (data: Buffer): string[] => readProgram('A program of the image', data).needed;
  const wanted = [...tools.flatMap(needs), ...own.flatMap(needs).filter((name) => !bundled.has(name))];
  for (const name of wanted) {
    if (had.has(name)) continue;
    had.add(name);
    wanted.push(...needs(take(`${libraries}/${name}`)));
  }

  for (const name of readdirSync(join(work, 'unpacked/usr/share/common-licenses')))
    take(`share/common-licenses/${name}`);
  const records: string[] = [];
  // A licence may be a link into another package, which then joins the set.
  for (const deb of used) {
    take(`share/doc/${basename(deb).split('_')[0]}/copyright`);
    const { stdout } = await execa('dpkg-deb', ['--field', deb]);
    records.push(`${stdout.replace('\n', '\nStatus: install ok installed\n')}\n`);
  }
  return { ...tree, 'var/lib/dpkg/status': records.sort().join('\n') };
}

/** With lists of its own, so that it needs no root and gets the latest fixes. */
async function download(architecture: Architecture, work: string): Promise<string[]> {
  const [lists, archives, status] = [resolve(work, 'lists'), resolve(work, 'debs'), resolve(work, 'status')];
  for (const folder of [lists, archives]) mkdirSync(join(folder, 'partial'), { recursive: true });
  // Told that nothing is installed, apt fetches all that the packages depend on.
  writeFileSync(status, '');
  const options = Object.entries({
    'APT::Architecture': architecture,
    'APT::Architectures': architecture,
    'Acquire::Languages': 'none',
    'Debug::NoLocking': 1,
    'Dir::State::lists': lists,
    'Dir::State::status': status,
    'Dir::Cache': resolve(work),
    'Dir::Cache::archives': archives,
  }).flatMap(([name, value]) => ['-o', `${name}=${value}`]);
  const apt = (...words: string[]) => execa('apt-get', ['-qq', ...options, ...words], { reject: false });
  // One source that fails, such as a vendor's, need not be one that is needed.
  const updated = await apt('update');
  const fetched = await apt('--download-only', '--no-install-recommends', 'install', ...PACKAGES);
  if (fetched.failed) {
    const said = /^(?:E|W: Failed).*/m.exec(`${updated.stderr}\n${fetched.stderr}`)?.[0] ?? fetched.shortMessage;
    throw new NoDebianPackages(`apt could not fetch its packages (${said})`);
  }
  return readdirSync(archives).flatMap((name) => (name.endsWith('.deb') ? join(archives, name) : []));
}

async function unpack(debs: string[], root: string): Promise<Find> {
  const owners = new Map<string, string>();
  for (const deb of debs) {
    const { stdout } = await execa('dpkg-deb', ['--vextract', deb, root]);
    for (const line of stdout.split('\n')) owners.set(resolve('/', line), deb);
  }
  return (path) => {
    const real = followLinks(root, path);
    const deb = owners.get(real);
    return deb ? { data: readFileSync(join(root, real)), deb } : undefined;
  };
}

/** As if `root` were /, so that an absolute link does not lead to this machine's own file. */
function followLinks(root: string, path: string, left = MOST_LINKS): string {
  let reached = '/';
  for (const name of path.split('/')) {
    reached = join(reached, name);
    const target = left > 0 && linkTarget(join(root, reached));
    if (target) reached = followLinks(root, resolve(dirname(reached), target), left - 1);
  }
  return reached;
}

function linkTarget(path: string): string | undefined {
  try {
    return readlinkSync(path);
  } catch {
    return undefined;
  }
}
