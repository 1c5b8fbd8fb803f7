import { once } from 'node:events';
import { parseOptions } from '../../config/profiles.js';
import type { Settings } from '../../config/settings.js';
import type { Event } from '../analysis/event.js';
import type { ReadingEvent } from '../analysis/reading.js';
import { createReplayer } from '../analysis/replay/formats.js';
import { timestamp } from '../analysis/time.js';
import { createRecorder } from '../export/record.js';
import { printable, statusText, worstFirst } from '../export/table.js';
import { policyOf } from '../policy.js';
import { eachFile, openInput } from './input.js';
import { linesOf } from './lines.js';

/** Runs recorded history through the analysis, each file from a clean state, and prints as it goes. */
export function replay(files: string[], settings: Settings, { json }: { json?: boolean }): Promise<number> {
  const host = settings['host.name'];
  const record = createRecorder(host, settings.label);
  const options = {
    host,
    window: settings['latency.window'],
    parsing: parseOptions(settings),
    policy: policyOf(settings),
  };
  return eachFile(files, json, async (file) => {
    const output = json || files.length === 1 ? [] : [printable(`${file}:`)];
    const readings: ReadingEvent[] = [];
    const replayer = createReplayer(options, (event: Event, now: number) => {
      if (json) output.push(JSON.stringify({ ...record(event, now), file }));
      else if (event.event === 'reading') readings.push(event as ReadingEvent);
      else if (event.level !== 'debug')
        output.push(printable(`${timestamp(now).slice(0, 19)}Z ${event.event} ${event.msg}`));
    });
    try {
      for await (const lines of linesOf(openInput(file))) {
        for (const line of lines) replayer.line(line);
        await print(output);
      }
      replayer.end();
      if (readings.length > 0) output.push('', statusText(worstFirst(readings)), '');
    } finally {
      await print(output);
    }
  });
}

/** Empties `lines` onto stdout, no faster than it is read. */
async function print(lines: string[]): Promise<void> {
  if (lines.length === 0 || process.stdout.write(`${lines.splice(0).join('\n')}\n`)) return;
  // A reader that has left, such as `head`, ends the replay.
  await once(process.stdout, 'drain').catch(() => process.exit());
}
