import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';

/** Takes pushes on loopback. `records` grows as they come, without repeats; `faults` names each request that broke the contract. */
export async function startReceiver() {
  const records = [];
  const faults = [];
  const seen = new Set();
  const server = createServer(async (request, response) => {
    // A sender that is stopped may cut a request short; it sends it again later.
    const body = await buffer(request).catch(() => undefined);
    if (!body) return;
    try {
      if (request.method !== 'POST') throw new Error(`the method is ${request.method}`);
      if (request.headers['content-encoding'] !== 'gzip') throw new Error('Content-Encoding is not gzip');
      for (const line of gunzipSync(body).toString().trimEnd().split('\n')) {
        const record = JSON.parse(line);
        if (!seen.has(record.id)) records.push(record);
        seen.add(record.id);
      }
      response.writeHead(204).end();
    } catch (error) {
      faults.push(error.message);
      response.writeHead(400).end();
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { port: server.address().port, records, faults, stop: () => server.close().closeAllConnections() };
}
