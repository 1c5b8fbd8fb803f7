import { dirname } from 'node:path';
import { packagedConfig, packageVersion, type Release, source, type Tree, unitFiles } from './contents.js';
import type { Architecture } from './elf.js';
import type { Runtime } from './node-files.js';
import { shellScript } from './shell-script.js';

const CONFIG = 'etc/drivewatch/config.yaml';
const LICENSES = 'usr/share/licenses/drivewatch';
const PROCESSORS: Record<Architecture, string> = { amd64: 'x86_64', arm64: 'aarch64' };
const SCRIPTS = ['post', 'preun', 'postun', 'posttrans'];

/** These override the builder's distribution and ~/.rpmmacros, so that every machine builds the same package. */
const MACROS = {
  _topdir: '%(pwd)',
  _sourcedir: '%{_topdir}/input',
  _builddir: '%{_topdir}/build',
  _rpmdir: '%{_topdir}',
  _buildhost: 'localhost',
  // Nothing is stripped, recompressed or linked from /usr/lib/.build-id, where it would clash with another copy of Node.
  __spec_install_post: '%{nil}',
  debug_package: '%{nil}',
  _build_id_links: 'none',
  // The rpm 4.14 of RHEL 8 and SUSE 15 reads these, also in FIPS mode.
  _rpmformat: '4',
  _binary_payload: 'w1.gzdio',
  _binary_filedigest_algorithm: '8',
  source_date_epoch_from_changelog: '0',
  use_source_date_epoch_as_buildtime: '1',
  clamp_mtime_to_source_date_epoch: '1',
};

export const rpmName = (version: string, architecture: Architecture): string =>
  `drivewatch-${packageVersion(version)}-1.${PROCESSORS[architecture]}.rpm`;

/** Packs the tree in ./input into ./NAME. */
export function rpmCommand(name: string, architecture: Architecture): string[] {
  const macros = Object.entries({ ...MACROS, _rpmfilename: name }).flatMap((macro) => ['--define', macro.join(' ')]);
  const target = `--target=${PROCESSORS[architecture]}-linux`;
  return ['rpmbuild', '-bb', '--quiet', '--noclean', target, ...macros, 'input/drivewatch.spec'];
}

/**
 * The spec, and under root/ the files that it lists. No SELinux policy is shipped: the reference policy labels
 * a folder named bin under /usr/lib as programs, so Node must stay in one.
 */
export function rpmTree(contents: Tree, release: Release, runtime: Runtime): Tree {
  const usr = Object.entries({ ...contents, ...unitFiles('lib/systemd/system', '/usr') });
  const files: Tree = {
    ...Object.fromEntries(usr.map(([path, data]) => [`usr/${path}`, data])),
    [CONFIG]: packagedConfig('/usr'),
    // An install with --nodocs leaves out all of /usr/share/doc.
    [`${LICENSES}/third-party-notices`]: contents['share/doc/drivewatch/third-party-notices'] ?? '',
    [`${LICENSES}/LICENSE`]: source('LICENSE'),
  };
  return {
    ...Object.fromEntries(Object.entries(files).map(([path, data]) => [`root/${path}`, data])),
    'drivewatch.spec': spec(Object.keys(files), release, runtime),
  };
}

function spec(paths: string[], { version }: Release, runtime: Runtime): string {
  const scripts = SCRIPTS.map((name) => `%${name}\n${shellScript(`rpm/${name}`).replaceAll('%', '%%')}`);
  // By file, since the packages that hold them differ between distributions.
  const libraries = [`glibc >= ${runtime.glibc}`, ...runtime.hostLibraries.map((name) => `${name}()(64bit)`)];
  return `Name: drivewatch
Version: ${packageVersion(version)}
Release: 1
Summary: Health and latency agent for SATA, SAS and NVMe drives
License: Apache-2.0
# Otherwise the package would offer Node's private libraries to the whole system.
AutoReqProv: no
Provides: bundled(nodejs) = ${runtime.version}
Requires: smartmontools, ${libraries.join(', ')}, coreutils, gawk, grep, sed, systemd
Requires(post): coreutils, gawk, grep, sed, systemd
Recommends: nvme-cli

%description
Tells which drives are getting worse, which are slow, and what to do.
It serves Prometheus metrics and a status page on port 9633, and can push
its records upstream. It carries its own Node.js ${runtime.version}.

%install
mkdir -p "%{buildroot}"
cp -al "%{_sourcedir}/root/." "%{buildroot}"

${scripts.join('\n')}
%files
%defattr(-,root,root,755)
${fileList(paths).join('\n')}
`;
}

/** Folders such as /usr/bin are other packages'. Ours are listed, so that a removal takes them away. */
function fileList(paths: string[]): string[] {
  const folders = new Set<string>();
  for (const path of paths)
    for (let folder = dirname(path); folder.includes('/drivewatch'); folder = dirname(folder)) folders.add(folder);
  const kind = (path: string): string =>
    path === CONFIG ? '%config(noreplace) ' : path.startsWith(LICENSES) ? '%license ' : '';
  return [...[...folders].map((folder) => `%dir "/${folder}"`), ...paths.map((path) => `${kind(path)}"/${path}"`)];
}
