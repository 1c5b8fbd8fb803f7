import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { filesUnder } from './dependencies.js';
import type { Architecture } from './elf.js';
import { nodeFiles, type Runtime } from './node-files.js';

/** Not 24.16 or older: those lack the security releases of June and July 2026 (CVE-2026-48618 in TLS, among others). */
export const NODE_VERSION = '26.10.0';

/** Name, version, and for amd64 the build and its SHA-256. `micromamba search -c conda-forge NAME=VERSION` gives those. */
export const PINS: [name: string, version: string, build: string, sha256: string][] = [
  ['c-ares', '1.34.8', 'hebe6cf0_2', '9c37cc233238adf366ea75b0e845662a5be07ceadf62e458183516369340274b'],
  ['icu', '78.3', 'py310h44b86e0_2', '9f07834f0c546ab14d885ce0366285f61f44e326c0edd1fc63b8294e113ae432'],
  ['libabseil', '20260526.0', 'cxx17_h0dc7533_3', '24708450d80f4d542fc357c941909446e0b6caffb8baca478a0da1f74820e688'],
  ['libbrotlicommon', '1.2.1', 'h39a168f_0', '8eccfbfdb8ecba32eabfb6ee92f70e818e5f3a35a01c507f7b6bd56e00e4c617'],
  ['libbrotlidec', '1.2.1', 'ha411449_0', '4b4bda6f70ad511bdff95fdd958dca74b6e0534ae335ddcb1d8c6569774d2429'],
  ['libbrotlienc', '1.2.1', 'h018ffa1_0', '61974cf9bb07115ed6725dacf83d0d985443d78dd123cc4f2758856fda5376ec'],
  ['libgcc', '16.2.0', 'ha9f2e26_7', 'e031634c3a928f9594eba868bc46ef5230d6571a364a0c63215b06c4563bfcea'],
  ['libnghttp2', '1.68.1', 'h74cf4be_1', '11a2f54a6f391e25738bce0023e6ef499600147bbcf21c1fa69d2e251b03cc6a'],
  ['libsqlite', '3.54.1', 'h13e7031_0', '07b3c98282022f05781122d073f84e944bfb4299946e8457ece3ce6c384ff78e'],
  ['libstdcxx', '16.2.0', 'h934c35e_7', 'fa7018298629fc429971fffd6ecba3d27a7b02e4e890d6a93ea01ffebe8cb745'],
  ['libuv', '1.52.1', 'h280c20c_1', '67761d0206f84140047a367eaf9befe03a7e157a29ee25aee0047b40801cc6b6'],
  ['libzlib', '1.3.2', 'h25fd6f3_3', 'eb8a0db0aa570124f7d2a93d7c7f596e3390df5e047818d873baad32985fc736'],
  ['nodejs', NODE_VERSION, 'ha5cdc1e_0', 'ea1ae98c7352198d6d6a4027f4a60d2b634e05d5fd6f0b97e72fc6c16712b2c7'],
  ['openssl', '3.6.5', 'h781a0a9_0', '9c1533f1cf784f0e250919c0c9762d0b0e6bc727a79290ffb7cea1ceca1d038c'],
  ['zstd', '1.5.7', 'hb78ec9c_7', '47d682b9f6d6ec9eb1a6e6c3e75ea6273e899e78fb7fc59f81d39745009fbc60'],
];

const PLATFORMS: Record<Architecture, string> = { amd64: 'linux-64', arm64: 'linux-aarch64' };

/** A package's record in conda-meta. */
interface Installed {
  name: string;
  version: string;
  fn: string;
  sha256: string;
  license: string;
  files: string[];
  extracted_package_dir: string;
}

/** Fetches the pinned Node by way of the empty folder `work`, or says why it cannot be had. */
export async function condaRuntime(architecture: Architecture, work: string): Promise<Runtime | string> {
  const prefix = join(work, 'conda');
  const specs = PINS.map(
    ([name, version, build]) => `${name}==${version}${architecture === 'amd64' ? `=${build}` : ''}`,
  );
  const channel = ['--override-channels', '--channel=conda-forge', `--platform=${PLATFORMS[architecture]}`];
  // OpenSSL loads settings and modules from under its prefix, so that must be root's on every server. /etc/ssl is also the official build's.
  const args = ['create', '--yes', `--prefix=${prefix}`, '--relocate-prefix=/etc', ...channel, ...specs];
  const env = { CONDA_OVERRIDE_GLIBC: '2.28' };
  const { failed, code, stderr } = await execa('micromamba', args, { env, reject: false });
  if (code === 'ENOENT') return 'micromamba is not installed';
  if (failed) return `micromamba could not fetch Node ${NODE_VERSION} (${lastLine(stderr)})`;

  const node = nodeFiles(join(prefix, 'bin/node'), "conda-forge's Node");
  const shipped = readdirSync(join(prefix, 'conda-meta'))
    .filter((file) => file.endsWith('.json'))
    .sort()
    .map((file) => JSON.parse(readFileSync(join(prefix, 'conda-meta', file), 'utf8')) as Installed)
    .filter(({ files }) => files.some((file) => file in node.files));
  if (architecture === 'amd64') for (const installed of shipped) checkPin(installed);
  const archives = shipped.map(({ fn, sha256 }) => ({ name: fn, sha256 }));
  return { ...node, source: 'conda-forge', archives, notices: shipped.map((installed) => notice(installed, prefix)) };
}

/** micromamba checks a download against the channel's index. This checks the index. */
export function checkPin({ name, sha256 }: Pick<Installed, 'name' | 'sha256'>): void {
  const pinned = PINS.find((pin) => pin[0] === name)?.[3];
  if (sha256 === pinned) return;
  const expected = pinned ? `not the pinned ${pinned}. Check which mirror micromamba uses` : 'and no row in PINS';
  throw new Error(`conda-forge's ${name} has the hash ${sha256}, ${expected}.`);
}

function notice({ name, version, license, files, extracted_package_dir }: Installed, prefix: string): string {
  const folder = join(extracted_package_dir, 'info/licenses');
  const paths = [
    ...(existsSync(folder) ? filesUnder(folder).map((file) => join(folder, file)) : []),
    ...files.filter((file) => file.startsWith('share/licenses/')).map((file) => join(prefix, file)),
  ];
  const title = `${name === 'nodejs' ? 'Node.js' : name} ${version} (${license})`;
  return [title, ...paths.map((path) => readFileSync(path, 'utf8'))].join('\n\n');
}

const lastLine = (text: string): string => (text.trim().split('\n').at(-1) ?? '').replace(/^critical libmamba /, '');
