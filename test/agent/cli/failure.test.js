import { once } from 'node:events';
import { createServer } from 'node:net';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import t from 'tap';
import { checked, cleanEnvironment, drivewatch, startHost } from '../../support/daemon.js';
import { needsProgram } from '../../support/programs.js';

const CLI = fileURLToPath(import.meta.resolve('#agent/cli/main'));
const dir = t.testdir({ 'bad.yaml': 'smartctl:\n  intervall: 5m\n  timeout: "5"\n' });
const BAD = `--config.file=${dir}/bad.yaml`;

async function failure(t, args) {
  const { exitCode, stdout, stderr } = await drivewatch(args);
  t.equal(exitCode, 78);
  t.notMatch(stdout, 'agent.failed');
  const record = checked(t, JSON.parse(stderr));
  t.has(record, { level: 'error', event: 'agent.failed' });
  return record;
}

t.test('a wrong config is one record with the text of check-config', async (t) => {
  const { stderr } = await drivewatch(['check-config', BAD]);
  t.match(stderr, /^\S+bad.yaml:2: .*\n\S+bad.yaml:3: /);
  for (const command of ['run', 'probe']) t.equal((await failure(t, [command, BAD])).msg, stderr, command);
});

t.test('a wrong flag is a record without its value or control characters', async (t) => {
  const { msg } = await failure(t, ['run', '--push.ur\x1b[2Jl=s3cret']);
  t.match(msg, /^error: unknown option '--push.ur\?\[2Jl'/);
  t.notMatch(msg, 's3cret');
});

t.test('a failure after the settings have loaded has their host name and labels', async (t) => {
  const taken = createServer().listen(0, '127.0.0.1');
  await once(taken, 'listening');
  t.teardown(() => taken.close());
  const { port } = taken.address();
  const flags = [`--web.listen-address=127.0.0.1:${port}`, '--host.name=db17', '--label=rack=r4'];
  const record = await failure(t, ['run', ...startHost(t, []).flags, ...flags]);
  t.match(record, { host: 'db17', labels: { rack: 'r4' }, msg: String(port) });
});

t.test('a terminal gets plain text', needsProgram('script'), async (t) => {
  for (const command of ['run', 'probe']) {
    const env = { ...cleanEnvironment, SHELL: '/bin/sh', NODE: process.execPath, CLI, BAD };
    const args = ['-qec', `"$NODE" "$CLI" ${command} "$BAD"`, '/dev/null'];
    const result = await execa('script', args, { env, extendEnv: false, reject: false, stdin: 'ignore' });
    t.match(result, { exitCode: 78, stdout: /^[^{\s]+bad.yaml:2: / }, command);
  }
});
