import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';

/**
 * A loopback receiver that closes with the test. It decodes NDJSON; any request has its `body` as it came.
 * `answer(request)`, which a test may replace at any time, gives a status, `{ status, headers, body }`, 'drop' to cut the
 * connection, or a promise of one. `requests` has every request with its `status`; `records` is what was accepted.
 */
export async function startReceiver(t, answer = () => 204) {
  const receiver = { url: '', answer, requests: [], records: [] };
  const server = createServer(async (incoming, response) => {
    const body = await buffer(incoming).catch(() => undefined);
    if (!body) return;
    const { method, url, headers } = incoming;
    const isNdjson = headers['content-type'] === 'application/x-ndjson';
    const lines = isNdjson ? gunzipSync(body).toString().split('\n').filter(Boolean) : [];
    const request = {
      method,
      url,
      headers,
      body,
      at: performance.now(),
      records: lines.map((line) => JSON.parse(line)),
    };
    receiver.requests.push(request);
    const reply = await receiver.answer(request);
    request.status = reply.status ?? reply;
    if (reply === 'drop') return response.destroy();
    if (request.status < 300) receiver.records.push(...request.records);
    response.writeHead(request.status, reply.headers).end(reply.body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  receiver.url = `http://127.0.0.1:${server.address().port}/records`;
  t.teardown(() => server.close().closeAllConnections());
  return receiver;
}
