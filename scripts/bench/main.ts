import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { figuresText, isMissed } from './figures.js';
import { sideBySide } from './side-by-side.js';
import { stopAll } from './subjects.js';
import { simulatedYear } from './year.js';

const { values } = parseArgs({ options: { minutes: { type: 'string', default: '5' } } });
const minutes = Number(values.minutes);
if (!(minutes > 0 && minutes % 5 === 0)) {
  console.error(`--minutes is "${values.minutes}". Give a multiple of 5, the time between reads.`);
  process.exit(2);
}

// Not /tmp, which may be in memory, where writes are not counted.
const dir = mkdtempSync('/var/tmp/drivewatch-bench-');
process.on('exit', () => rmSync(dir, { recursive: true, force: true, maxRetries: 3 }));
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stopAll().then(() => process.exit(130)));

console.log(
  `Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}. About ${minutes + 1} minutes.`,
);
const year = simulatedYear(join(dir, 'year'));
const figures = [...(await sideBySide(dir, minutes).finally(stopAll)), ...year];
console.log(`\n${figuresText(figures)}`);
process.exit(figures.some(isMissed) ? 1 : 0);
