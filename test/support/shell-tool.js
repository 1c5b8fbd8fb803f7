import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';

/** Writes a shell script that runs in `folder` and logs each call's arguments. */
export function shellTool(folder, name, body) {
  const path = join(folder, name);
  const log = `${path}.calls`;
  writeFileSync(path, `#!/bin/sh\ncd '${folder}'\necho "$*" >> '${log}'\n${body}\n`, { mode: 0o755 });
  return { path, calls: () => (existsSync(log) ? readFileSync(log, 'utf8').split('\n').slice(0, -1) : []) };
}

export async function eventually(condition) {
  while (!(await condition())) await delay(20);
}
