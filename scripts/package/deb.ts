import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { packagedConfig, packageVersion, type Release, type Tree, unitFiles } from './contents.js';
import { HOST_LIBRARIES, type Runtime } from './node-files.js';
import { shellScript } from './shell-script.js';

const CONFIG = 'etc/drivewatch/config.yaml';
const MAINTAINER = `${process.env.DEBFULLNAME || 'drivewatch project'} <${process.env.DEBEMAIL || 'drivewatch@example.org'}>`;

const debian = (name: string): string => shellScript(`debian/${name}`);

/** The tree that dpkg-deb packs. */
export function debTree(contents: Tree, release: Release, runtime: Runtime): Tree {
  const usr: Tree = {
    ...contents,
    ...unitFiles('lib/systemd/system', '/usr'),
    'share/doc/drivewatch/copyright': debian('copyright'),
    'share/doc/drivewatch/changelog.gz': gzipSync(changelog(release, runtime), { level: 9 }),
    'share/lintian/overrides/drivewatch': debian('lintian-overrides'),
  };
  const files = Object.entries(usr).map(([path, data]) => [`usr/${path}`, data] as const);
  const sums = files.map(([path, data]) => `${createHash('md5').update(data).digest('hex')}  ${path}\n`);
  const kibibytes = files.reduce((sum, [, data]) => sum + Math.ceil(Buffer.byteLength(data) / 1024), 0);
  return {
    ...Object.fromEntries(files),
    [CONFIG]: packagedConfig('/usr'),
    'DEBIAN/control': control(release, runtime, kibibytes),
    'DEBIAN/conffiles': `/${CONFIG}\n`,
    'DEBIAN/md5sums': sums.join(''),
    ...Object.fromEntries(['postinst', 'prerm', 'postrm'].map((name) => [`DEBIAN/${name}`, debian(name)])),
  };
}

function control({ version }: Release, runtime: Runtime, kibibytes: number): string {
  const libraries = [`libc6 (>= ${runtime.glibc})`, ...runtime.hostLibraries.map((name) => HOST_LIBRARIES[name])];
  return `Package: drivewatch
Version: ${packageVersion(version)}
Architecture: ${runtime.architecture}
Maintainer: ${MAINTAINER}
Installed-Size: ${kibibytes}
Depends: smartmontools, ${libraries.join(', ')}
Recommends: nvme-cli
Section: admin
Priority: optional
Description: health and latency agent for SATA, SAS and NVMe drives
 Tells which drives are getting worse, which are slow, and what to do.
 It serves Prometheus metrics and a status page on port 9633, and can push
 its records upstream. It carries its own Node.js ${runtime.version}.
`;
}

function changelog({ version, date }: Release, runtime: Runtime): string {
  const signed = `${MAINTAINER}  ${date.toUTCString().replace('GMT', '+0000')}`;
  const entry = `  * Build drivewatch ${version} with Node.js ${runtime.version}.`;
  return `drivewatch (${packageVersion(version)}) unstable; urgency=medium\n\n${entry}\n\n -- ${signed}\n`;
}
