import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import t from 'tap';

const main = fileURLToPath(import.meta.resolve('#agent/cli/main'));
const cli = (...args) => execa(process.execPath, [main, ...args], { reject: false });

t.test('help has examples, and that of explain is short', async (t) => {
  t.match(await cli('run', '--help'), { exitCode: 0, stdout: /--smartctl.interval <duration>.*Examples:/s });
  t.notMatch((await cli('explain', '--help')).stdout, '--smartctl.interval');
  t.match((await cli('--version')).stdout, /^\d+\.\d+\.\d+$/);
});

t.test('check-config prints the settings without the secrets in a URL', async (t) => {
  const flags = ['--push.url', 'http://me:s3cret@localhost/in?key=s3cret', '--label', 'a=1', '--label', 'b=2'];
  t.hasStrict(JSON.parse((await cli('check-config', '--json', '--web.listen-address=:0', ...flags)).stdout), {
    'push.url': 'http://<hidden>@localhost/in?<hidden>',
    'web.listen-address': [':0'],
    'smartctl.interval': '5m',
    label: { a: '1', b: '2' },
  });
  t.notMatch((await cli('check-config', ...flags)).stdout, 's3cret');
});

t.test('a wrong setting exits 78, but 3 for status', async (t) => {
  t.match(await cli('run', '--smartctl.interval=5'), { exitCode: 78, stderr: /"msg":"--smartctl.interval is \\"5/ });
  t.match(await cli('status', '--smartctl.interval=5'), { exitCode: 3 });
  t.match(await cli('status', '--log.levl=info'), { exitCode: 3, stderr: /nearest valid flag is --log.level/ });
});

t.test('a flag in the wrong place is told the way out, and its value is not echoed', async (t) => {
  for (const before of [[], ['ticket']]) {
    const result = await cli(...before, '--push.url=http://me:s3cret@localhost/');
    t.match(result, { exitCode: 78, stderr: /'--push.url'. Flags go after a command/ });
    t.notMatch(result.stderr, 's3cret');
  }
  t.match((await cli('check-config', '--smartctl.rescan=10m')).stderr, 'needs the flag --compat.smartctl-exporter');
});

t.test('check-config takes a file, and lists its problems from the top', async (t) => {
  const dir = t.testdir({
    'good.yaml': 'smartctl: {interval: 7m}\n',
    'bad.yaml': 'smartctl:\n  timout: 3s\n  interval: 5\nhelth: {}\n',
  });
  t.match((await cli('check-config', `${dir}/good.yaml`)).stdout, /^smartctl.interval +7m$/m);
  const { exitCode, stderr } = await cli('check-config', `${dir}/bad.yaml`);
  t.equal(exitCode, 78);
  t.same(stderr.match(/(?<=bad.yaml:)\d+/g), ['2', '3', '4']);
  t.match(await cli('check-config', `${dir}/good.yaml`, `--config.file=${dir}/bad.yaml`), { stderr: /takes one file/ });
});

t.test('a reader that leaves early causes no noise', async (t) => {
  const child = cli('check-config');
  child.stdout.destroy();
  t.hasStrict(await child, { exitCode: 0, stderr: '' });
});
