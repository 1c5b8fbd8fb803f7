import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';

/**
 * Requests and replies, a line each, over a Unix socket that QEMU connects to.
 * `parse` gives a line's {id, ...reply}; the peer's greeting has the id "ready". `ended` rejects when QEMU is gone.
 */
export function channel(path, parse, ended) {
  const waiting = new Map();
  let count = 0;
  const server = createServer().listen(path).unref();
  const connected = once(server, 'connection').then(([socket]) => {
    server.close();
    // A broken socket means that QEMU ended, which `ended` reports with its cause.
    socket.on('error', () => {});
    const lines = createInterface({ input: socket }).on('error', () => {});
    lines.on('line', (line) => {
      const { id, ...reply } = parse(line);
      waiting.get(id)?.(reply);
    });
    return socket;
  });

  function reply(id, what, seconds) {
    let timer;
    const answer = new Promise((resolve, reject) => {
      waiting.set(id, resolve);
      timer = setTimeout(() => reject(new Error(`No answer from the guest in ${seconds} s: ${what}`)), seconds * 1000);
    });
    return Promise.race([answer, ended]).finally(() => {
      clearTimeout(timer);
      waiting.delete(id);
    });
  }

  return {
    ready: (seconds) => reply('ready', 'boot', seconds),
    ask(format, what, seconds) {
      const id = String(++count);
      connected.then((socket) => socket.write(`${format(id)}\n`));
      return reply(id, what, seconds);
    },
  };
}
