import { once } from 'node:events';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import { connectProbe } from '#agent/host/probe/client';
import { createStorageTools } from '#agent/host/storage/tools';
import { createSpaceMeter } from '#agent/host/system/space';
import { createToolbox, ToolKilled } from '#agent/host/tools/toolbox';
import { locateTool } from '#agent/probe/find-program';
import { defaultSettings } from '#config/settings/settings';
import { sataSsd } from '#scripts/simulator/drives';
import { writeAttributes } from '#scripts/simulator/files';
import { drivewatch, startHost } from '../../support/daemon.js';
import { startProbe } from '../../support/probe.js';
import { shellTool } from '../../support/shell-tool.js';
import { until } from '../../support/until.js';

t.setTimeout(300_000);

function agentSide(t, { socket }) {
  const stopping = new AbortController();
  const probe = connectProbe(socket, defaultSettings(), () => {});
  t.teardown(() => {
    stopping.abort();
    probe.stop();
  });
  return { probe, run: createToolbox(defaultSettings(), () => {}, stopping.signal, probe) };
}

const isAlive = (pid) => existsSync(`/proc/${pid}`) && !/\) Z/.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));

t.test('whatever a client sends, nothing outside the table runs and the probe serves on', async (t) => {
  const host = startHost(t, [sataSsd('sda')]);
  const probe = await startProbe(t, host);
  t.equal(statSync(probe.socket).mode & 0o777, 0o600);
  const word = fc.oneof(fc.constantFrom('-i', '-l', '-d', '-t', 'short', 'sat', '/dev/sda', '-s', 'off'), fc.string());
  const request = fc.record({
    ask: fc.constantFrom('run', 'run', 'file', 'other'),
    tool: fc.oneof(fc.constant('smartctl'), fc.jsonValue()),
    args: fc.oneof(fc.array(word, { maxLength: 4 }), fc.jsonValue()),
    name: fc.oneof(fc.constantFrom('config.yaml', 'var/lib/btrfs/scrub.status.a/../../../../kmsg'), fc.string()),
  });
  const lines = fc.oneof(fc.json(), fc.uint8Array(), fc.constant('x'.repeat(20_000)), request.map(JSON.stringify));
  for (const line of fc.sample(lines, { seed: 1, numRuns: 400 })) {
    const socket = connect(probe.socket).on('error', () => {});
    let reply = '';
    socket.on('data', (chunk) => {
      reply += chunk;
    });
    socket.write(Buffer.concat([Buffer.from(line), Buffer.from('\n')]));
    await new Promise((resolve) => socket.on('close', resolve));
    if (/"state":"read"/.test(reply)) t.fail('no file is read', { line });
  }
  t.match(await probe.run('smartctl', '--json=c', '-i', '/dev/sda'), { state: 'exited', text: 'INTEL' });
  const others = host.calls().filter(({ args }) => !/^(--json=c )?((-i|-d sat) )*\/dev\/sda$/.test(args.join(' ')));
  t.strictSame(others, []);

  const second = await drivewatch(['probe', ...host.flags, `--probe.socket=${probe.socket}`]);
  t.match(second, { exitCode: 78, stderr: /"msg":"probe.socket: .*in use/ });
  t.match(await drivewatch(['probe', '--smartctl.timeout=5']), { exitCode: 78, stderr: /no unit/ });
});

t.test('clients that do not read are dropped, the oldest first', async (t) => {
  const host = startHost(t, [sataSsd('sda')]);
  const tool = shellTool(host.dir, 'big', 'head -c 4000000 /dev/zero');
  const probe = await startProbe(t, host, [`--smartctl.path=${tool.path}`]);
  const sockets = [];
  for (let count = 1; count <= 7; count++) {
    const socket = connect(probe.socket).on('error', () => {});
    t.teardown(() => socket.destroy());
    socket.write(`${JSON.stringify({ ask: 'run', tool: 'smartctl', args: ['--scan'] })}\n`);
    await once(socket, 'readable');
    sockets.push(socket);
  }
  t.equal((await probe.run('smartctl', '--scan')).text.length, 4_000_000);
  t.ok(Buffer.concat(await sockets[0].toArray()).length < 4_000_000);
  t.ok(Buffer.concat(await sockets[6].toArray()).length > 4_000_000);
});

t.test('a drive never has two tools at it, and a self-test is sent once, whichever side dies', async (t) => {
  const host = startHost(t, [sataSsd('sda')]);
  const script = `for pid in $(cat pids); do grep -qs . /proc/$pid/environ && echo $pid >> overlaps; done
    echo $$ >> pids; trap '' TERM; [ -e hang ] && exec sleep 60; echo done`;
  const tool = shellTool(host.dir, 'slow', script);
  const pids = () => readFileSync(join(host.dir, 'pids'), 'utf8').split('\n').slice(0, -1);
  for (const file of ['pids', 'hang']) writeFileSync(join(host.dir, file), '');
  const flags = [`--smartctl.path=${tool.path}`, '--self-test.short-every=1d'];
  const first = await startProbe(t, host, flags);

  const leaving = agentSide(t, first).probe;
  void leaving.run('smartctl', ['-i', '/dev/sda']);
  await until(() => pids().length === 1, 'the first run');
  const { run } = agentSide(t, first);
  const test = run('smartctl', ['-t', 'short', '/dev/sda']);
  leaving.stop();
  await until(() => pids().length === 2, 'the self-test');
  await first.stop('SIGKILL');
  t.match(await test, { cause: 'host', complaint: /the probe gave no answer/ });
  t.ok(isAlive(pids()[1]), 'the child outlives its probe');

  const read = run('smartctl', ['-H', '/dev/sda']).catch((error) => error);
  await startProbe(t, host, [...flags, '--smartctl.timeout=2s']);
  const killed = await read;
  t.type(killed, ToolKilled);
  await killed.gone;
  t.strictSame(pids().filter(isAlive), []);
  t.strictSame(tool.calls(), ['-i /dev/sda', '-t short /dev/sda', '-H /dev/sda']);
  t.notOk(existsSync(join(host.dir, 'overlaps')));
});

t.test('pools, scrubs and free space come through the probe, and are unknown without it', async (t) => {
  const host = startHost(t, []);
  const zpool = shellTool(host.dir, 'zpool', 'echo no pools available >&2');
  const sysfs = join(host.dir, 'sys');
  writeAttributes(join(sysfs, 'module/zfs'), { version: '2' });
  writeAttributes(join(sysfs, 'fs/btrfs/f00d/devices'), { sda: '' });
  writeAttributes(join(host.dir, 'var/lib/btrfs'), {
    'scrub.status.f00d': 'scrub status:1\nf00d:1|canceled:0|finished:0',
  });
  writeAttributes(join(host.dir, 'proc/self'), { mountinfo: `1 0 8:1 / ${host.dir} rw - ext4 /dev/sda1 rw` });
  writeAttributes(join(sysfs, 'block/sda'), { size: '1' });
  const started = await startProbe(t, host, [`--zpool.path=${zpool.path}`]);
  const { probe } = agentSide(t, started);
  const tools = createStorageTools({ 'path.sysfs': sysfs }, t.fail, { probe });
  const meter = createSpaceMeter(sysfs, new AbortController().signal, probe);
  const look = async () => {
    await tools.refresh();
    const { layers, unread } = tools.addTo({ layers: [{ kind: 'btrfs', array: { id: 'f00d' } }], unread: {} });
    const space = await meter(['sda'], [{ point: host.dir, disks: ['sda'], sectors: 1 }]);
    return [layers[0].array.activity, unread.zfs, space?.size_bytes > 0];
  };
  t.strictSame(await look(), ['scrub', undefined, true]);
  t.strictSame(zpool.calls(), ['status -P -p']);
  await started.stop();
  t.strictSame(await look(), [undefined, 'the probe does not answer', false]);
});

t.test('the real smartctl runs through the probe', { skip: !locateTool('smartctl') && 'no smartctl' }, async (t) => {
  const host = startHost(t, []);
  const file = join(host.dir, 'config.yaml');
  const { run } = agentSide(t, await startProbe(t, host, ['--smartctl.path=', `--smartctl.device=${file};sat`]));
  const { stdout, exitCode } = await run('smartctl', ['--json=c', '-n', 'standby,3', '-i', '-H', '-d', 'sat', file]);
  t.not(exitCode, 0);
  t.has(JSON.parse(stdout), { smartctl: { exit_status: exitCode }, device: { name: file } });
});
