import { readFileSync, writeFileSync } from 'node:fs';
import t from 'tap';
import { loadSettings } from '#config/settings/load';

const file = `${t.testdir()}/c.yaml`;

function load(yaml, flags = {}, env = {}) {
  writeFileSync(file, yaml);
  return loadSettings({ 'config.file': file, ...flags }, env);
}

t.test('an empty file or section gives the defaults', async (t) => {
  for (const yaml of ['', '---\n', '# nothing\n', 'smartctl:\nlabel:\nlog:\n  level:\n']) {
    const settings = await load(yaml, {}, { STATE_DIRECTORY: '/a:/b' });
    t.hasStrict(settings, { 'smartctl.interval': 300, 'state.dir': '/a', 'push.url': undefined });
    t.strictSame([settings.label, settings['smartctl.device']], [{}, []]);
  }
});

t.test('flags win over the environment, and that over the file', async (t) => {
  const settings = await load(
    'smartctl: {interval: 1m, timeout: 1m, concurrency: 2}\nlabel: {rack: a, site: b}\npush: {url: "http://localhost/"}',
    { 'smartctl.interval': '200ms', label: ['rack=c'], 'push.url': '' },
    { DRIVEWATCH_SMARTCTL_INTERVAL: '2s', DRIVEWATCH_SMARTCTL_TIMEOUT: '2s' },
  );
  t.hasStrict(settings, { 'smartctl.interval': 0.2, 'smartctl.timeout': 2, 'smartctl.concurrency': 2 });
  t.strictSame([settings.label, settings['push.url']], [{ rack: 'c', site: 'b' }, undefined]);
});

t.test('a pasted file and a choice in capitals are understood', async (t) => {
  t.equal((await load('```yaml\nlog:\n\u00A0 level: WARN\n```\n'))['log.level'], 'warn');
});

t.test('labels stay as written, in a map or a list', async (t) => {
  t.strictSame((await load('label: {rack: 007, os: 1.10}')).label, { rack: '007', os: '1.10' });
  t.strictSame((await load('label: [a=b=c]')).label, { a: 'b=c' });
});

t.test('a variable holds a list, and the comma of a RAID member stays', async (t) => {
  const env = { DRIVEWATCH_SMARTCTL_DEVICE: '/dev/bus/0;megaraid,1,/dev/sda', DRIVEWATCH_LABEL: 'a=1,2,b=3' };
  const settings = await load('', {}, { ...env, DRIVEWATCH_PORT: 'tcp://localhost:1' });
  t.strictSame(settings['smartctl.device'], ['/dev/bus/0;megaraid,1', '/dev/sda']);
  t.strictSame(settings.label, { a: '1,2', b: '3' });
});

t.test('a wrong setting is refused with its place, the cause and the way out', async (t) => {
  const cases = [
    [['smartctl:\n  interval: 5'], /c.yaml:2: smartctl.interval is "5", which has no unit/],
    [['\nsmartctl:\n  timout: 5s'], /c.yaml:3: smartctl.timout is not a setting.* smartctl.timeout\./],
    [['smartctl.interval: 5m'], /c.yaml:1: smartctl.interval must be nested/],
    [['smartctl: 5'], /c.yaml:1: smartctl must be "key: value" lines/],
    [['log:\n  level: [info]'], /c.yaml:2: log.level must be one of debug/],
    [['label:\n  - a=b\n  - job=x'], /c.yaml:3: label .*reserved/],
    [['log:\nlog:'], /c.yaml:2: not valid YAML: this key is given twice/],
    [['smartctl:\n  device_include: *sd'], /not valid YAML/],
    [['', { 'smartctl.device-include': '(' }], /--smartctl.device-include .*not a regular expression/],
    [['', { 'smartctl.interval': '30d' }], /out of range/],
    [['', { 'daily.schedule': '61 * * * *' }], /not a cron expression/],
    [['', { label: ['a-b=c'] }], /Prometheus refuses/],
    [['', { 'push.url': 'u:s3cret@localhost' }], /^--push.url is not an http/],
    [['', { 'config.file': `${file}.gone` }], /gone: no such file/],
    [['', {}, { DRIVEWATCH_LOG_LEVEL: 'warning' }], /^DRIVEWATCH_LOG_LEVEL .*Try "warn"/],
    [['', {}, { DRIVEWATCH_LOG_LEVL: 'info' }], /nearest valid variable is DRIVEWATCH_LOG_LEVEL/],
  ];
  for (const [args, message] of cases) await t.rejects(load(...args), { name: 'SettingsError', message });
});

t.test('the sample config is valid with every line switched on, even saved on Windows', async (t) => {
  const sample = readFileSync(new URL('../../../config/config.yaml', import.meta.url), 'utf8');
  const yaml = sample.replace(/^.*\n.*\n/, '').replace(/^( *)# /gm, '$1');
  const settings = await load(Buffer.from(`\uFEFF${yaml.replaceAll('\n', '\r\n')}`, 'utf16le'));
  t.equal(settings['host.name'], 'db-17');
  t.strictSame(settings, await load(yaml));
});
