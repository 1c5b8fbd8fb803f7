// A real kube-apiserver over etcd, from conda-forge, on loopback. It has no nodes and runs nothing.
import { execFileSync } from 'node:child_process';
import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { cached } from './debian.js';

const PACKAGES = ['kubernetes-server=1.34', 'kubernetes-client=1.34', 'etcd'];
const START_SECONDS = 240;

/** tap options: where the programs cannot be had the test is skipped, and says why. CI never skips. */
export function needsKubernetes() {
  try {
    if (!process.env.CI) programs();
    return {};
  } catch (error) {
    return { skip: error.code === 'ENOENT' ? 'micromamba is not installed' : 'conda-forge has no Kubernetes for here' };
  }
}

function programs() {
  const folder = cached('kubernetes', [PACKAGES, process.arch], (work) => {
    const channel = ['--override-channels', '--channel=conda-forge'];
    execFileSync('micromamba', ['create', '--yes', `--prefix=${work}/env`, ...channel, ...PACKAGES], { stdio: 'pipe' });
  });
  return join(folder, 'env/bin');
}

/** Gives `kubectl(args, input)` as the cluster's admin. All ends with the test `t`. */
export async function startKubernetes(t) {
  const bin = programs();
  const cwd = mkdtempSync(join(tmpdir(), 'drivewatch-kubernetes-'));
  const [client, peer, port] = await freePorts(3);
  const [clients, peers] = [client, peer].map((one) => `http://127.0.0.1:${one}`);
  const token = randomUUID();
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  writeFileSync(join(cwd, 'key.pem'), privateKey.export({ type: 'sec1', format: 'pem' }));
  writeFileSync(join(cwd, 'tokens.csv'), `${token},admin,1,system:masters\n`);
  writeFileSync(join(cwd, 'kubeconfig'), '');
  const start = (program, flags) => {
    const args = Object.entries(flags).map(([name, value]) => `--${name}=${value}`);
    return execa(join(bin, program), args, { cwd, reject: false });
  };
  const servers = [
    start('etcd', {
      'data-dir': 'etcd',
      'listen-client-urls': clients,
      'advertise-client-urls': clients,
      'listen-peer-urls': peers,
      'initial-advertise-peer-urls': peers,
      'initial-cluster': `default=${peers}`,
    }),
    start('kube-apiserver', {
      'etcd-servers': clients,
      'bind-address': '127.0.0.1',
      'advertise-address': '127.0.0.1',
      'endpoint-reconciler-type': 'none',
      'secure-port': port,
      'cert-dir': 'certificates',
      'token-auth-file': 'tokens.csv',
      'authorization-mode': 'RBAC',
      'allow-privileged': true,
      'service-account-issuer': 'test',
      'service-account-key-file': 'key.pem',
      'service-account-signing-key-file': 'key.pem',
    }),
  ];
  t.teardown(async () => {
    for (const server of servers) server.kill('SIGKILL');
    await Promise.all(servers);
    rmSync(cwd, { recursive: true });
  });

  const access = [
    '--kubeconfig=kubeconfig',
    '--cache-dir=cache',
    `--server=https://127.0.0.1:${port}`,
    '--certificate-authority=certificates/apiserver.crt',
    `--token=${token}`,
  ];
  const kubectl = (args, input = '') =>
    execa(join(bin, 'kubectl'), [...access, ...args], { cwd, input, reject: false });
  const deadline = Date.now() + START_SECONDS * 1000;
  for (;;) {
    const { failed, stderr } = await kubectl(['get', '--raw=/readyz']);
    if (!failed) return kubectl;
    const ended = await Promise.race([...servers, sleep(1000)]);
    if (ended) throw new Error(`${ended.command} ended:\n${ended.stderr.slice(-2000)}`);
    if (Date.now() > deadline) throw new Error(`kube-apiserver was not ready in ${START_SECONDS} s: ${stderr}`);
  }
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}
