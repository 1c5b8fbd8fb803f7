import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';

export interface Answer {
  status?: number;
  type?: string;
  body: string;
}

export type Routes = Record<string, (query: URLSearchParams) => Answer | Promise<Answer>>;

/** Serves read-only routes. Rejects if the address cannot be had. */
export async function serve(address: { host?: string; port: number }, routes: Routes): Promise<Server> {
  const server = createServer((request, response) => {
    answer(request, routes).then(
      (result) => send(response, result),
      (error: Error) => send(response, { status: 500, body: `${error.message}\n` }),
    );
  });
  await once(server.listen(address), 'listening');
  return server;
}

async function answer(request: IncomingMessage, routes: Routes): Promise<Answer> {
  const [path = '', query] = (request.url ?? '').split('?', 2);
  const route = Object.hasOwn(routes, path) ? routes[path] : undefined;
  if (!route) return { status: 404, body: `Not found. Try ${Object.keys(routes).join(', ')}\n` };
  if (request.method !== 'GET' && request.method !== 'HEAD') return { status: 405, body: 'Only GET is allowed\n' };
  return route(new URLSearchParams(query));
}

function send(response: ServerResponse, { status = 200, type = 'text/plain; charset=utf-8', body }: Answer): void {
  response.writeHead(status, { 'content-type': type, 'x-content-type-options': 'nosniff', allow: 'GET, HEAD' });
  response.end(body);
}
