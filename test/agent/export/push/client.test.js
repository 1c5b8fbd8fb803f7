import t from 'tap';
import { clientOf, file, serve } from '../../../support/push-client.js';
import { until } from '../../../support/until.js';

t.test('any status is a reply, with its headers and body', async (t) => {
  const { url, requests } = await serve(t, (response) => response.writeHead(429, { 'Retry-After': '7' }).end('später'));
  const client = await clientOf({ 'push.url': `${url}?a=1` });
  const reply = await client.send({ 'Content-Type': 'text/plain' });
  t.has(reply, { status: 429, headers: { 'retry-after': '7' }, body: 'später', bytes: Buffer.from('später') });
  t.has(requests, [{ url: '/in?a=1', body: 'data', headers: { 'content-type': 'text/plain', 'content-length': '4' } }]);
});

t.test('no connection is used twice or left open', async (t) => {
  const { url, requests } = await serve(t, (response) => response.writeHead(200, { Connection: 'keep-alive' }).end());
  const client = await clientOf({ 'push.url': url });
  await client.send();
  await client.send();
  t.not(requests[0].socket, requests[1].socket);
  await until(() => requests.every(({ socket }) => socket.destroyed), 'closed connections');
});

t.test("the protocol's headers win over extra ones", async (t) => {
  const { url, requests } = await serve(t);
  const client = await clientOf({ 'push.url': url, 'push.header': ['user-agent: mine', 'X-Tenant=a:b, c'] });
  await client.send({ 'User-Agent': 'drivewatch' });
  t.has(requests[0].headers, { 'user-agent': 'drivewatch', 'x-tenant': 'a:b, c' });
});

t.test('an endless or broken body does not undo the status', async (t) => {
  const flood = (response) => response.write('x'.repeat(50_000), (error) => error || flood(response));
  const endless = await serve(t, flood);
  const reply = await (await clientOf({ 'push.url': endless.url })).send();
  t.same([reply.status, reply.bytes.length], [200, 65_536]);
  const cut = await serve(t, (response) => response.write('half', () => response.destroy()));
  t.equal((await (await clientOf({ 'push.url': cut.url })).send()).status, 200);
});

t.test('a refusal that comes before the body is read is heard', async (t) => {
  const { server, url } = await serve(t);
  server.removeAllListeners('request').on('request', ({ socket }) => {
    socket.write('HTTP/1.1 413 Too Large\r\nContent-Length: 0\r\n\r\n');
  });
  const client = await clientOf({ 'push.url': url });
  t.equal((await client.post(url, {}, Buffer.alloc(16 * 2 ** 20))).status, 413);
});

t.test('a receiver that gives no verdict is a failure that names it', async (t) => {
  const cases = [
    [(response) => response.destroy(), /socket hang up/],
    [(response) => response.socket.end('SSH-2.0\r\n'), /Parse Error/],
    [(response) => response.writeHead(101, { Connection: 'upgrade', Upgrade: 'x' }).end(), /another protocol/],
  ];
  for (const [answer, message] of cases) {
    await t.rejects((await clientOf({ 'push.url': (await serve(t, answer)).url })).send(), message);
  }
  const { server, url, port } = await serve(t, () => {});
  await t.rejects((await clientOf({ 'push.url': url, 'push.timeout': '50ms' })).send(), /no answer in 50ms/);
  server.close();
  await t.rejects((await clientOf({ 'push.url': `http://u:hunter2@127.0.0.1:${port}/key?k=hunter3` })).send(), {
    message: `http://127.0.0.1:${port}: connect ECONNREFUSED 127.0.0.1:${port}.`,
  });
});

t.test('a signal or close() ends a request under way', async (t) => {
  const { url, requests } = await serve(t, () => {});
  const client = await clientOf({ 'push.url': url });
  const controller = new AbortController();
  const first = t.rejects(client.send({}, controller.signal), /cancelled/);
  const second = t.rejects(client.send(), /cancelled/);
  await until(() => requests.length === 2, 'both requests');
  controller.abort();
  await first;
  await t.rejects(client.send({}, controller.signal), /cancelled/);
  client.close();
  await second;
  await t.rejects(client.send(), /cancelled/);
  await until(() => requests.every(({ socket }) => socket.destroyed), 'closed connections');
  t.equal(requests.length, 2);
});

t.test('307 and 308 are followed on the same origin, with body and secret', async (t) => {
  const hops = { '/in': [307, { Location: '/next' }], '/next': [308, { Location: 'last' }], '/last': [204] };
  const { url, requests } = await serve(t, (response, request) => response.writeHead(...hops[request.url]).end());
  const client = await clientOf({ 'push.url': url, 'push.bearer-token-file': file('s3cret') });
  t.equal((await client.send()).status, 204);
  t.has(requests[2], { url: '/last', body: 'data', headers: { authorization: 'Bearer s3cret' } });
});

t.test('no other redirect is followed, and another origin gets nothing', async (t) => {
  const other = await serve(t);
  let redirect;
  const { url, port, requests } = await serve(t, (response) => response.writeHead(...redirect).end());
  const client = await clientOf({ 'push.url': url, 'push.bearer-token-file': file('s3cret') });
  const elsewhere = [other.url, `//localhost:${port}/in`, `https://127.0.0.1:${port}/in`, 'http://['];
  const cases = [...elsewhere.map((Location) => [307, { Location }]), [302, { Location: '/login' }], [308]];
  for (redirect of cases) await t.rejects(client.send(), /redirects \(30\d\) to .* not followed/);
  t.equal(requests.length, cases.length);
  await t.rejects(client.post(other.url, {}, Buffer.from('')), /is not the receiver of push\.url/);
  t.same(other.requests, []);
  redirect = [307, { Location: '/in' }];
  await t.rejects(client.send(), /more than 5 times/);
});
