import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { execa } from 'execa';
import { packagedConfig, type Release, source, type Tree, writeTree } from './contents.js';
import type { Architecture } from './elf.js';
import { debianTree } from './image-debian.js';
import { sha256 } from './node-files.js';
import { inScratch } from './scratch.js';

/** kubernetes/drivewatch.yaml names the same. */
const USER = 9633;
const STATE = 'var/lib/drivewatch';
const FOR_SYSTEMD = /^(lib\/systemd\/|lib\/drivewatch\/prepare-host$|share\/(man|drivewatch\/raid)\/)/;
const OCI = 'application/vnd.oci.image';

/** Under `localhost`, so that no engine pulls a stranger's image of this name. A tag cannot hold a plus. */
export const imageName = (version: string): string => `localhost/drivewatch:${version.replaceAll('+', '_')}`;

/** The files of the image's archive. Throws NoDebianPackages. */
export function imageTree(contents: Tree, release: Release, architecture: Architecture): Promise<Tree> {
  return inScratch(async (work) => {
    const root = { ...(await debianTree(contents, architecture, work)), ...productTree(contents) };
    return archiveTree(await packLayer(root, release, work), release, architecture);
  });
}

function productTree(contents: Tree): Tree {
  const files = Object.entries(contents).filter(([path]) => !FOR_SYSTEMD.test(path));
  return {
    ...Object.fromEntries(files.map(([path, data]) => [`usr/${path}`, data])),
    'usr/share/doc/drivewatch/LICENSE': source('LICENSE'),
    'etc/drivewatch/config.yaml': packagedConfig('/usr'),
    'etc/passwd': `root:x:0:0::/:/bin/sh\ndrivewatch:x:${USER}:${USER}::/${STATE}:/bin/sh\n`,
    'etc/group': `root:x:0:\ndrivewatch:x:${USER}:\n`,
    'etc/nsswitch.conf': 'passwd: files\ngroup: files\nhosts: files dns\n',
  };
}

async function packLayer(tree: Tree, { date }: Release, work: string): Promise<Buffer> {
  const [root, layer] = [join(work, 'root'), join(work, 'layer.tar')];
  writeTree(root, tree);
  const plain = ['-f', layer, '-C', root, '--sort=name', '--numeric-owner', `--mtime=@${date.getTime() / 1000}`];
  const tar = (owner: number, ...words: string[]) =>
    execa('tar', [...plain, `--owner=${owner}`, `--group=${owner}`, ...words]);
  await tar(0, '--create', '.');
  for (const [folder, owner, mode] of [[STATE, USER, '0700'] as const, ['tmp', 0, '1777'] as const]) {
    mkdirSync(join(root, folder));
    await tar(owner, `--mode=${mode}`, '--append', `./${folder}`);
  }
  return readFileSync(layer);
}

/** An OCI layout for containerd and podman, with the manifest.json that `docker load` wants, over the same blobs. */
function archiveTree(layer: Buffer, { version, date }: Release, architecture: Architecture): Tree {
  const tree: Tree = {};
  const blob = (type: string, data: Buffer) => {
    const hash = sha256(data);
    tree[`blobs/sha256/${hash}`] = data;
    return { mediaType: `${OCI}.${type}`, digest: `sha256:${hash}`, size: data.length };
  };
  const json = (value: object): Buffer => Buffer.from(JSON.stringify(value));
  const pathOf = ({ digest }: { digest: string }): string => `blobs/${digest.replace(':', '/')}`;
  const [name, created, platform] = [imageName(version), date.toISOString(), { architecture, os: 'linux' }];
  const settings = {
    User: `${USER}:${USER}`,
    Env: ['PATH=/usr/sbin:/usr/bin:/bin', `STATE_DIRECTORY=/${STATE}`],
    Entrypoint: ['/usr/bin/drivewatch'],
    Cmd: ['run'],
    ExposedPorts: { '9633/tcp': {} },
    Labels: { 'org.opencontainers.image.title': 'drivewatch', 'org.opencontainers.image.version': version },
  };
  const rootfs = { type: 'layers', diff_ids: [`sha256:${sha256(layer)}`] };
  const history = [{ created, created_by: 'npm run package' }];
  const config = blob('config.v1+json', json({ created, ...platform, config: settings, rootfs, history }));
  const layers = [blob('layer.v1.tar+gzip', gzipSync(layer, { level: 4 }))];
  const manifest = blob(
    'manifest.v1+json',
    json({ schemaVersion: 2, mediaType: `${OCI}.manifest.v1+json`, config, layers }),
  );
  const annotations = { 'io.containerd.image.name': name, 'org.opencontainers.image.ref.name': name };
  const manifests = [{ ...manifest, platform, annotations }];
  return {
    ...tree,
    'oci-layout': json({ imageLayoutVersion: '1.0.0' }),
    'index.json': json({ schemaVersion: 2, mediaType: `${OCI}.index.v1+json`, manifests }),
    'manifest.json': json([{ Config: pathOf(config), RepoTags: [name], Layers: layers.map(pathOf) }]),
  };
}
