import { setTimeout as sleep } from 'node:timers/promises';
import type { Settings } from '../../../config/settings/settings.js';
import { findCommand, type Tool } from '../../probe/commands.js';
import type { Execution } from '../../probe/execute.js';
import type { FileRead } from '../../probe/files.js';
import type { Request } from '../../probe/protocol.js';
import { type Connection, openConnection } from './connection.js';
import { differingSettings } from './differences.js';
import type { Frame } from './frames.js';

/** The probe as the agent sees it. Nothing here rejects. */
export interface Probe {
  /** During an outage the result is `unavailable` at once. */
  run(tool: Tool, args: string[], signal?: AbortSignal): Promise<Execution>;
  readFile(name: string): Promise<FileRead | 'unavailable' | undefined>;
  /** The next bytes of the kernel log. A connection starts at the oldest record. */
  openKernelLog(): Pick<Connection, 'next' | 'close'>;
  /** Why the probe cannot be used; undefined while it can. */
  outage(): string | undefined;
  /** Settles when an outage is over, or the agent stops. */
  whenBack(): Promise<void>;
  /** How long all outages have lasted. */
  downSeconds(): number;
  /** Has the probe look at its config file again, and warns where its settings are not these. */
  configure(settings: Settings): void;
  stop(): void;
}

type Say = (level: 'info' | 'warn', message: string) => void;

export const CHECK_PROBE =
  'See "systemctl status drivewatch-probe.socket drivewatch-probe.service", or in a pod the log of the container "probe"';

const NOT_UNDERSTOOD = { state: 'unavailable', reason: 'its reply was not understood' } as const;
const RETRY_MILLISECONDS = 500;
/** Between the reads that an outage held up, or all drives would be asked at once. */
const RESUME_GAP_MILLISECONDS = 100;
/** The probe sends a sign of life each second, but may first have to start on a busy host. */
const SILENCE_SECONDS = { least: 3, most: 30 };

export function connectProbe(path: string, first: Settings, say: Say): Probe {
  let settings = first;
  let down: { reason: string; since: number } | undefined;
  let pastSeconds = 0;
  let stopped = false;
  /** The check of the probe that is under way, which requests wait for. */
  let checking: Promise<void> | undefined;
  let warned: string | undefined;
  const held: (() => void)[] = [];
  const open = new Set<Connection>();
  const outage = (): string | undefined => down && `the probe at ${path} does not answer (${down.reason})`;
  const downSeconds = (): number => pastSeconds + (down ? (performance.now() - down.since) / 1000 : 0);

  function connect(request: Request): Connection {
    const { least, most } = SILENCE_SECONDS;
    const silence = Math.min(most, Math.max(least, settings['smartctl.timeout']));
    const connection = openConnection(path, request, silence);
    open.add(connection);
    void connection.closed.then(() => open.delete(connection));
    return connection;
  }

  /** Only this decides whether there is an outage, so a restart that systemd's socket bridges is none. */
  function check(): Promise<void> {
    checking ??= askSettings().finally(() => {
      checking = undefined;
    });
    return checking;
  }

  async function askSettings(): Promise<void> {
    if (stopped) return;
    const connection = connect({ ask: 'settings' });
    const { head, body } = await connection.next();
    connection.close();
    if (stopped) return;
    if (head.state !== 'read') return noteDown('reason' in head ? head.reason : NOT_UNDERSTOOD.reason);
    if (down) noteBack();
    const differences = differingSettings(settings, body.toString());
    if (differences && differences !== warned) say('warn', differences);
    warned = differences;
  }

  function noteDown(reason: string): void {
    if (down) return;
    down = { reason, since: performance.now() };
    say('warn', `${outage()}, so drives and the kernel log are not read until it is back. ${CHECK_PROBE}.`);
    void (async () => {
      while (down && !stopped) await sleep(RETRY_MILLISECONDS).then(check);
    })();
  }

  function noteBack(): void {
    pastSeconds = downSeconds();
    down = undefined;
    say('info', 'the probe answers again');
    for (const [place, resume] of held.splice(0).entries()) setTimeout(resume, place * RESUME_GAP_MILLISECONDS);
  }

  /** Asks, and once more if the connection broke but the probe is there. */
  async function ask(request: Request, tries: number, signal?: AbortSignal): Promise<Frame & { gone?: Promise<void> }> {
    if (!down) await checking;
    if (down || stopped || signal?.aborted) {
      return { head: { state: 'unavailable', reason: down?.reason ?? 'stopped' }, body: Buffer.alloc(0) };
    }
    const connection = connect(request);
    signal?.addEventListener('abort', connection.close);
    void connection.closed.then(() => signal?.removeEventListener('abort', connection.close));
    const frame = await connection.next();
    if (frame.head.state === 'killed') return { ...frame, gone: connection.closed };
    connection.close();
    if (frame.head.state !== 'unavailable' || signal?.aborted) return frame;
    await check();
    return tries > 1 ? ask(request, tries - 1, signal) : frame;
  }

  void check();
  return {
    async run(tool, args, signal) {
      // A lost reply does not mean that the test did not start.
      const tries = findCommand(tool, args)?.test ? 1 : 2;
      const { head, body, gone = Promise.resolve() } = await ask({ ask: 'run', tool, args }, tries, signal);
      if (head.state === 'exited') return { result: Promise.resolve({ ...head, stdout: body }), gone };
      const outcome = head.state === 'read' || head.state === 'failed' ? NOT_UNDERSTOOD : head;
      return { result: Promise.resolve(outcome), gone };
    },
    async readFile(name) {
      const { head, body } = await ask({ ask: 'file', name }, 2);
      if (head.state === 'read') return { bytes: body, ageSeconds: head.ageSeconds ?? Infinity };
      return head.state === 'unavailable' ? head.state : undefined;
    },
    openKernelLog() {
      let connection: Connection | undefined;
      let closed = false;
      return {
        async next(waitSeconds) {
          if (!connection) await checking;
          if (closed || stopped) return { head: NOT_UNDERSTOOD, body: Buffer.alloc(0) };
          connection ??= connect({ ask: 'kernel-log' });
          const frame = await connection.next(waitSeconds);
          if (frame.head.state === 'unavailable' && !closed) await check();
          return frame;
        },
        close() {
          closed = true;
          connection?.close();
        },
      };
    },
    outage,
    whenBack: () => (down && !stopped ? new Promise((resume) => held.push(resume)) : sleep(RETRY_MILLISECONDS)),
    downSeconds,
    configure(next) {
      settings = next;
      warned = undefined;
      // One that is under way may have seen the old file.
      const again: Promise<void> = Promise.resolve(checking)
        .then(askSettings)
        .finally(() => {
          if (checking === again) checking = undefined;
        });
      checking = again;
    },
    stop() {
      stopped = true;
      for (const connection of open) connection.close();
      for (const resume of held.splice(0)) resume();
    },
  };
}
