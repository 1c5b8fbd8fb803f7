import fs, { rmSync, writeFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { basename, dirname } from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import { accessOf } from '#agent/export/push/client-access';
import { credentialsOf } from '#agent/export/push/credentials';
import { drivewatch } from '../../../support/daemon.js';
import { clientOf, file, serve, settingsOf } from '../../../support/push-client.js';

const basic = (pair) => `Basic ${Buffer.from(pair).toString('base64')}`;

async function headersSent(t, flags, user = '') {
  const { url, requests } = await serve(t);
  await (await clientOf({ 'push.url': url.replace('//', `//${user}`), ...flags })).send();
  return requests[0].headers;
}

t.test('a receiver that wants a token gets it once the file is there, and each new one', async (t) => {
  let wanted = 'first';
  const { url } = await serve(t, (response, { headers }) =>
    response.writeHead(headers.authorization === `Bearer ${wanted}` ? 204 : 401).end(),
  );
  t.equal((await (await clientOf({ 'push.url': url })).send()).status, 401);
  const path = file();
  const client = await clientOf({ 'push.url': url, 'push.bearer-token-file': path });
  await t.rejects(client.send(), new RegExp(`push.bearer-token-file: ${path} does not exist`));
  writeFileSync(path, 'first\n');
  t.equal((await client.send()).status, 204);
  wanted = 'other';
  t.equal((await client.send()).status, 401);
  writeFileSync(path, 'other\n');
  t.equal((await client.send()).status, 204);
  rmSync(path);
  await t.rejects(client.send(), /does not exist/);
});

t.test('a token file gives the same token however it was saved', async (t) => {
  const forms = ['\uFEFFa.b=\r\n', '\n a.b= \n\n', 'Bearer a.b=', Buffer.from('\uFEFFa.b=\r\n', 'utf16le')];
  for (const form of forms) {
    t.equal((await headersSent(t, { 'push.bearer-token-file': file(form) })).authorization, 'Bearer a.b=');
  }
});

t.test('basic auth comes from settings, the URL or both', async (t) => {
  const password = { 'push.password-file': file('pä:ss word\r\n') };
  t.equal((await headersSent(t, { 'push.username': 'me', ...password })).authorization, basic('me:pä:ss word'));
  t.equal((await headersSent(t, password, 'me@')).authorization, basic('me:pä:ss word'));
  t.equal((await headersSent(t, {}, 'm%40e:p%C3%A4%2F@')).authorization, basic('m@e:pä/'));
  t.equal((await headersSent(t, {}, 'me:100%@')).authorization, basic('me:100%'));
});

t.test('a header file adds to the headers of the settings', async (t) => {
  const flags = { 'push.header': 'X-A: 1', 'push.header-file': file('\uFEFF# key\r\nAuthorization: ApiKey k==\r\n') };
  t.has(await headersSent(t, flags), { 'x-a': '1', authorization: 'ApiKey k==' });
});

t.test('a relative path is a systemd credential', async (t) => {
  const path = file('from-systemd');
  process.env.CREDENTIALS_DIRECTORY = dirname(path);
  t.teardown(() => delete process.env.CREDENTIALS_DIRECTORY);
  for (const start of ['', '%d/', '$CREDENTIALS_DIRECTORY/', `${dirname(path)}/`]) {
    const sent = await headersSent(t, { 'push.bearer-token-file': start + basename(path) });
    t.equal(sent.authorization, 'Bearer from-systemd');
  }
});

t.test("a sink sends its own secrets and no other's", async (t) => {
  const { url, requests } = await serve(t);
  const flags = {
    'push.url': url,
    'push.bearer-token-file': file('for-records'),
    'push.remote-write-url': url,
    'push.remote-write-header': 'X-Key: for-samples',
    'push.otlp-url': url,
  };
  for (const sink of ['push.url', 'push.remote-write-url', 'push.otlp-url']) await (await clientOf(flags, sink)).send();
  const secrets = requests.map(({ headers }) => JSON.stringify(headers).match(/for-\w+/g));
  t.same(secrets, [['for-records'], ['for-samples'], null]);
});

t.test('an unusable file fails the request, sends nothing and is not quoted', async (t) => {
  const { url, requests } = await serve(t);
  const cases = [
    ['bearer-token-file', file(' \n'), /is empty/],
    ['bearer-token-file', file('s3cret\ns3cret'), /more than one line/],
    ['bearer-token-file', file('s3cret€'), /beyond ASCII/],
    ['bearer-token-file', file('s3cret'.repeat(200_000)), /over 1 MiB/],
    ['bearer-token-file', dirname(file()), /not a regular file/],
    ['header-file', file('A: b\ns3cret'), /line 2 is not "Name: value"/],
    ['header-file', file('Content-Encoding: s3cret'), /the protocol sets/],
    ['header-file', file('Authorization: s3cret'), /as does push.header/, { 'push.header': 'Authorization: x' }],
  ];
  for (const [option, path, cause, more] of cases) {
    const client = await clientOf({ 'push.url': url, [`push.${option}`]: path, ...more });
    const { message } = await client.send().catch((error) => error);
    t.match(message, cause);
    t.notMatch(message, /s3cret/);
  }
  t.same(requests, []);
});

t.test('while the drive under a secret fails or hangs, the last one is used', async (t) => {
  const { url, requests } = await serve(t);
  const client = await clientOf({ 'push.url': url, 'push.bearer-token-file': file('kept') });
  await client.send();
  const real = fs.promises.stat;
  const replace = (stat) => Object.assign(fs.promises, { stat }) && syncBuiltinESMExports();
  t.teardown(() => replace(real));
  replace(() => Promise.reject(Object.assign(new Error('i/o error'), { code: 'EIO' })));
  await client.send();
  let hung = 0;
  replace(() => new Promise(() => hung++));
  await client.send();
  await client.send();
  t.same(
    requests.map(({ headers }) => headers.authorization),
    Array(4).fill('Bearer kept'),
  );
  t.equal(hung, 1);
});

t.test('a secret that the receiver quotes is hidden', async (t) => {
  const { url } = await serve(t, (response, { url, headers }) =>
    response.writeHead(401).end(`${url} ${headers.authorization} ${headers['x-key']} tenant ${headers['x-tenant']}`),
  );
  const client = await clientOf({
    'push.url': `${url}?key=in-query`,
    'push.bearer-token-file': file('in-token'),
    'push.header-file': file('X-Key: in-header\nX-Tenant: 1'),
  });
  t.equal((await client.send()).body, '/in?<hidden> Bearer <hidden> <hidden> tenant 1');
});

t.test('any password in a URL is sent as meant, and hidden in each form', async (t) => {
  const settings = await settingsOf({});
  const passwords = fc.string({ unit: 'grapheme', minLength: 4 });
  const holds = (password) => {
    const url = `http://me:${encodeURIComponent(password)}@127.0.0.1/`;
    const { headers, hide } = credentialsOf(accessOf({ ...settings, 'push.url': url }, 'push.url'), []);
    const forms = [password, encodeURIComponent(password), headers.authorization.slice(6)];
    return headers.authorization === basic(`me:${password}`) && forms.every((form) => !hide(form).includes(form));
  };
  t.doesNotThrow(() => fc.assert(fc.property(passwords, holds), { seed: 6 }));
});

t.test('settings that contradict each other are refused', async (t) => {
  const cases = [
    [{ 'push.bearer-token-file': 'a', 'push.username': 'b' }, /each set the Authorization/],
    [{ 'push.url': 'http://u:p@127.0.0.1/', 'push.header': 'Authorization: x' }, /each set the Authorization/],
    [{ 'push.url': 'http://u:p@127.0.0.1/', 'push.password-file': 'a' }, /each give a password/],
    [{ 'push.username': 'b' }, /has no password/],
    [{ 'push.username': 'b:c', 'push.password-file': 'a' }, /has a colon/],
    [{ 'push.password-file': 'a' }, /has no user/],
    [{ 'push.key-file': 'a' }, /has no certificate/],
    [{ 'push.ca-file': 'a' }, /is for TLS/],
    [{ 'push.proxy-url': 'http://127.0.0.1:1', 'push.proxy-password-file': 'a' }, /needs a user/],
    [{ 'push.no-proxy': '10.0.0.0/33' }, /not a host, domain or network/],
    [{ 'push.header': 'Host: a' }, /the protocol sets/],
    [{ 'push.header': 'A: b\r\nC: d' }, /cannot carry/],
  ];
  for (const [flags, message] of cases) {
    await t.rejects(clientOf({ 'push.url': 'http://127.0.0.1/', ...flags }), { name: 'SettingsError', message });
  }
  const stray = { 'push.otlp-url': 'http://127.0.0.1/', 'push.bearer-token-file': 'a' };
  await t.rejects(clientOf(stray, 'push.otlp-url'), /use push\.otlp-bearer-token-file/);
});

t.test('check-config hides secrets, warns of files and refuses contradictions', async (t) => {
  const yaml = `push:
  url: https://me:s3cret@127.0.0.1/in?key=s3cret
  header: {X-Key: s3cret}
  ca_file: ${file('s3cret')}
  proxy_url: http://me:s3cret@127.0.0.1:3128
  otlp_url: http://127.0.0.1/
  otlp_bearer_token_file: ${file()}
`;
  const check = (...flags) => drivewatch(['check-config', `--config.file=${file(yaml)}`, ...flags]);
  const [plain, json, wrong] = await Promise.all([check(), check('--json'), check('--push.username=b')]);
  t.notMatch(JSON.stringify([plain, json, wrong].map(({ stdout, stderr }) => stdout + stderr)), /s3cret/);
  t.match(plain, { exitCode: 0, stderr: /ca-file: .* holds no certificate.*\n.*otlp-bearer-token-file: .* not exist/ });
  t.same(JSON.parse(json.stdout)['push.header'], { 'x-key': '<hidden>' });
  t.match(wrong, { exitCode: 78, stderr: /each set the Authorization/ });
});
