import { failureRecord } from './failure.js';
import { hasSystemdSocket, listen } from './listen.js';
import { createRunner } from './runner.js';
import { createProbeServer } from './server.js';
import { followSettings } from './settings.js';

/** EX_CONFIG of sysexits.h: starting again will not help. */
const EXIT_SETTINGS = 78;
const MOST_REMEMBERED_WARNINGS = 100;

/** Runs the probe until it is told to stop. */
export async function serve(flags: string[]): Promise<void> {
  const warned = new Set<string>();
  const warn = (message: string): void => {
    if (warned.has(message) || warned.size >= MOST_REMEMBERED_WARNINGS) return;
    warned.add(message);
    say(message);
  };
  process.stderr.on('error', () => {});
  const loading = followSettings(flags, say).catch((error: Error) =>
    fail(error.message, error.cause === EXIT_SETTINGS ? EXIT_SETTINGS : 1),
  );
  process.on('SIGHUP', async () => {
    await (await loading).reload();
    warned.clear();
  });
  const settings = await loading;

  const path = settings.current()['probe.socket'];
  const name = hasSystemdSocket() ? 'systemd' : String(path);
  let runner: ReturnType<typeof createRunner>;
  const { server, stop } = createProbeServer(settings, (...request) => runner(...request), warn);
  await listen(server, path).catch((error: Error) => fail(`probe.socket: ${error.message}.`, EXIT_SETTINGS));
  // Only now is it sure that the children it finds are not those of a probe that still runs.
  runner = createRunner(name);
  server.on('error', (error) => warn(error.message));
  for (const signal of ['SIGTERM', 'SIGINT']) {
    process.on(signal, () => {
      stop();
      process.exit(0);
    });
  }
  say(`probe listening on ${hasSystemdSocket() ? "systemd's socket" : path}`);
}

/** Stricter than `printable`, which the probe may not import. */
const ascii = (text: string): string => text.replace(/[^\n -~]/g, '?');

function say(message: string): void {
  process.stderr.write(`${ascii(message)}\n`);
}

export function fail(message: string, status: number): never {
  const record = failureRecord(ascii(message));
  say(record ? JSON.stringify(record) : message);
  process.exit(status);
}
