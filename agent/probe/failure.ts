import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';

/**
 * Why the agent or the probe cannot run, as a record of the shared schema; undefined where stderr is a terminal.
 * It is built here because the probe loads none of the agent's code.
 */
export function failureRecord(msg: string, host = hostname(), labels: Record<string, string> = {}): object | undefined {
  if (process.stderr.isTTY) return undefined;
  const time = new Date().toISOString();
  return { level: 'error', schema: 1, id: randomUUID(), time, host, labels, event: 'agent.failed', msg };
}
