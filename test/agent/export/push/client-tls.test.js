import { createPrivateKey, X509Certificate } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import t from 'tap';
import { certificate, clientOf, file, serve } from '../../../support/push-client.js';

const ca = certificate('ca');
const own = certificate('receiver', ca);
const trusted = { 'push.ca-file': file(ca.cert) };
const strict = { ...own, ca: ca.cert, requestCert: true };

t.test('a private authority is trusted only where it is given', async (t) => {
  const { url, requests } = await serve(t, undefined, own);
  const flags = { 'push.url': url, ...trusted, 'push.otlp-url': url };
  await t.rejects((await clientOf(flags, 'push.otlp-url')).send(), /Give its authority in push\.otlp-ca-file/);
  t.same(requests, []);
  t.equal((await (await clientOf(flags)).send()).status, 200);
  await (await clientOf({ ...trusted, 'push.url': url.replace('127.0.0.1', 'localhost') })).send();
  t.equal(requests[1].socket.servername, 'localhost');
});

t.test('a certificate for another name, and a port without TLS, are refused', async (t) => {
  const { url, requests } = await serve(t, undefined, certificate('other', ca, 'DNS:other.test'));
  await t.rejects((await clientOf({ 'push.url': url, ...trusted })).send(), /does not match/);
  t.same(requests, []);
  const plain = await serve(t);
  await t.rejects((await clientOf({ 'push.url': plain.url.replace('http', 'https') })).send(), /use http:/);
});

t.test('an authority file is read however it was saved', async (t) => {
  const { url } = await serve(t, undefined, own);
  const forms = [
    `\uFEFF${ca.cert.replaceAll('\n', '\r\n')}`,
    Buffer.from(`\uFEFF${ca.cert}`, 'utf16le'),
    `# bundle\n${certificate('unrelated').cert}${ca.cert.replace(/^/gm, '  ')}`,
    new X509Certificate(ca.cert).raw,
  ];
  for (const form of forms) {
    t.equal((await (await clientOf({ 'push.url': url, 'push.ca-file': file(form) })).send()).status, 200);
  }
});

t.test('a client certificate is shown, and rotated without a restart', async (t) => {
  const { url, requests } = await serve(t, undefined, strict);
  await t.rejects((await clientOf({ 'push.url': url, ...trusted })).send(), /Check push\.cert-file/);
  const [first, second] = [certificate('first', ca), certificate('second', ca)];
  const [cert, key] = [file(first.cert), file(first.key)];
  const client = await clientOf({ 'push.url': url, ...trusted, 'push.cert-file': cert, 'push.key-file': key });
  await client.send();
  writeFileSync(cert, second.cert);
  await t.rejects(client.send(), /does not hold the key of/);
  writeFileSync(key, second.key);
  await client.send();
  t.same(
    requests.map(({ peer }) => peer),
    ['first', 'second'],
  );
});

t.test('a rotated authority is used without a restart', async (t) => {
  const { url } = await serve(t, undefined, own);
  const path = file(certificate('old').cert);
  const client = await clientOf({ 'push.url': url, 'push.ca-file': path });
  await t.rejects(client.send(), /Give its authority/);
  writeFileSync(path, ca.cert);
  t.equal((await client.send()).status, 200);
});

t.test('one file may hold key and chain in any order; a useless one says why', async (t) => {
  const { url, requests } = await serve(t, undefined, strict);
  const middle = certificate('middle', ca);
  const leaf = certificate('leaf', middle);
  const send = async (pem) => (await clientOf({ 'push.url': url, ...trusted, 'push.cert-file': file(pem) })).send();
  await send(leaf.key + middle.cert + leaf.cert);
  t.equal(requests[0].peer, 'leaf');
  const locked = { type: 'pkcs8', format: 'pem', cipher: 'aes-128-cbc', passphrase: 'word' };
  await t.rejects(send(leaf.cert + createPrivateKey(leaf.key).export(locked)), /has a passphrase/);
  await t.rejects(send(leaf.cert), /holds no private key/);
  await t.rejects(send(leaf.key), /holds no certificate/);
});
