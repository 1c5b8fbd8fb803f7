import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { nvmeDrive, sataSsd } from '#scripts/simulator/drives';
import { drivewatch, furtherReads, startDaemon, startHost } from '../../support/daemon.js';
import { socketOf, startProbe } from '../../support/probe.js';

t.setTimeout(300_000);

const media = (sector) => `critical medium error, dev sdb, sector ${sector}`;
const notices = (daemon, pattern) => daemon.events('agent.notice').filter(({ msg }) => pattern.test(msg));
const serves = (daemon, pattern) =>
  daemon.until(async () => pattern.test(await (await daemon.get('/metrics')).text()), String(pattern));
const mediaErrors = (daemon, count) =>
  serves(daemon, new RegExp(`^drivewatch_kernel_errors_total.*"media".* ${count}$`, 'm'));
const alarms = ({ records }) =>
  records.filter(
    ({ event, drive, level }) =>
      /^drive\.(unreadable|missing)/.test(event) || (drive && drive.device !== '/dev/sdb' && /warn|error/.test(level)),
  );

t.test('either side may be late, die or hang, and no drive is blamed', async (t) => {
  const host = startHost(t, [sataSsd('sda'), sataSsd('sdb'), nvmeDrive('nvme0n1')]);
  const settings = { 'probe.socket': socketOf(host), 'smartctl.timeout': '5s' };
  const flags = ['--smartctl.timeout=5s'];
  host.logKernel(media(1));
  const daemon = await startDaemon(t, host, settings);
  await serves(daemon, /^drivewatch_probe_up 0$/m);
  t.strictSame(host.calls(), [], 'the agent runs no tool itself');

  const first = await startProbe(t, host, flags);
  await Promise.all([daemon.reading('sda'), daemon.reading('nvme0n1'), mediaErrors(daemon, 1)]);
  host.logKernel(media(2));
  await mediaErrors(daemon, 2);

  await first.stop('SIGKILL');
  host.logKernel(media(3));
  host.update('sda', { values: { temperature_celsius: 33 } });
  await serves(daemon, /^drivewatch_probe_up 0$/m);
  t.match(await drivewatch(['status', 'sda', ...host.flags]), {
    exitCode: 3,
    stderr: /Cannot see the drives.*: the probe at/,
  });
  const second = await startProbe(t, host, flags);
  await daemon.reading('sda', ({ values }) => values.temperature_celsius === 33);
  await mediaErrors(daemon, 3);

  second.child.kill('SIGSTOP');
  await serves(daemon, /^drivewatch_probe_up 0$/m);
  host.logKernel(media(4));
  second.child.kill('SIGCONT');
  await Promise.all([mediaErrors(daemon, 4), serves(daemon, /^drivewatch_probe_up 1$/m), furtherReads(host, 'sda')]);
  t.equal(notices(daemon, /does not answer/).length, 3, 'once for each outage');
  t.strictSame(notices(daemon, /another value|kmsg/), []);

  for (const { child } of [daemon, second]) child.kill('SIGUSR1');
  await furtherReads(host, 'sda');
  t.notMatch(daemon.stderr + second.stderr, /debugger/i);

  await daemon.stop('SIGKILL');
  host.logKernel(media(5));
  const next = await startDaemon(t, host, settings);
  await Promise.all([mediaErrors(next, 5), next.reading('nvme0n1')]);
  t.strictSame([...alarms(daemon), ...alarms(next)], []);
  t.equal(await next.stop(), 0);
  t.strictSame(await second.stop('SIGTERM'), [0, null]);
  t.notOk(existsSync(second.socket));
});

t.test("what only the agent's flags allow is refused with the way out, which works", async (t) => {
  const host = startHost(t, [sataSsd('sda', { selfTests: {} })]);
  const { socket } = await startProbe(t, host);
  const daemon = await startDaemon(t, host, { 'probe.socket': socket, 'self-test.short-every': '1s' });
  const file = join(host.dir, 'config.yaml');
  t.match((await daemon.event('self_test.skipped')).msg, `Set self-test.short-every in ${file} and reload`);
  t.equal(notices(daemon, /another value for self-test.short-every/).length, 1);
  t.notOk(host.calls().some(({ args }) => args.includes('-t')));
  writeFileSync(file, 'self_test: {short_every: 1s}');
  daemon.child.kill('SIGHUP');
  t.ok(await daemon.event('self_test.started'));
});

t.test('an agent with a probe does not load execa', async (t) => {
  const seen = new Set();
  const visit = (url) => {
    if (seen.has(url.href)) return;
    seen.add(url.href);
    for (const [, name] of readFileSync(url, 'utf8').matchAll(/^import .*'(.+)';$/gm)) {
      if (name.startsWith('.')) visit(new URL(name, url));
      else seen.add(name);
    }
  };
  visit(new URL(import.meta.resolve('#agent/cli/run')));
  t.strictSame([seen.has('node:net'), seen.has('execa')], [true, false]);
});
