// A real Prometheus or VictoriaMetrics on loopback.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { debianTool } from './debian.js';

export const SERVERS = {
  prometheus: (address) => [
    '--config.file=config.yml',
    '--storage.tsdb.path=data',
    '--web.enable-remote-write-receiver',
    `--web.listen-address=${address}`,
  ],
  'victoria-metrics': (address) => [
    `-httpListenAddr=${address}`,
    '-storageDataPath=data',
    '-search.latencyOffset=1ms',
    '-search.disableCache',
  ],
};

/** Gives the function that runs a query; that gives undefined until the server is up. */
export function startServer(t, name, address, config = {}) {
  const cwd = t.testdir({ 'config.yml': JSON.stringify(config) });
  const server = spawn(debianTool(name, `usr/bin/${name}`), SERVERS[name](address), { cwd, stdio: 'ignore' });
  const closed = once(server, 'close');
  t.teardown(() => server.kill('SIGKILL') && closed);
  return (query) =>
    fetch(`http://${address}/api/v1/query?${new URLSearchParams({ query, step: '5m' })}`)
      .then(async (response) => (await response.json()).data.result)
      .catch(() => undefined);
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}
