import { parseCaptureLine } from '../../../parsers/capture.js';
import { parseDailyHeader } from '../../../parsers/daily-table.js';
import { captureReplayer } from './capture.js';
import { dailyReplayer } from './daily.js';
import { startsDocument } from './json-lines.js';
import type { Emit, Replayer, ReplayOptions } from './replayer.js';
import { smartctlReplayer } from './smartctl.js';

interface Format {
  name: string;
  /** Whether a line near the top of a file marks it as this format. */
  marks(line: string): boolean;
  start(options: ReplayOptions, emit: Emit): Replayer;
}

const FORMATS: Format[] = [
  {
    name: 'a diskstats capture',
    marks: (line) => parseCaptureLine(line) !== undefined,
    start: ({ host, window, policy }, emit) => captureReplayer(host, window, emit, policy),
  },
  { name: 'a daily CSV', marks: (line) => parseDailyHeader(line) !== undefined, start: dailyReplayer },
  { name: 'smartctl JSON', marks: startsDocument, start: smartctlReplayer },
];

/** Titles, prompts and comments may come before the data. */
const MOST_LEADING_LINES = 1000;

export interface FileReplayer extends Required<Omit<Replayer, 'line'>> {
  line(text: string, unended?: boolean): void;
  isFleet(): boolean;
}

/** Replays a file of any format, told by its content. */
export function createReplayer(options: ReplayOptions, emit: Emit): FileReplayer {
  let chosen: Replayer | undefined;
  let number = 0;
  let leading = 0;
  const unknown = (): Error => new Error(`this is not ${FORMATS.map(({ name }) => name).join(', nor ')}`);
  return {
    line(text, unended) {
      number++;
      chosen ??= FORMATS.find(({ marks }) => marks(text))?.start(options, emit);
      if (chosen) chosen.line(text, { number, unended });
      else if (text.trim() && ++leading > MOST_LEADING_LINES) throw unknown();
    },
    isFleet: () => chosen?.nextReading !== undefined,
    nextReading: () => chosen?.nextReading?.() ?? false,
    end() {
      if (!chosen) throw leading === 0 ? new Error('the file is empty') : unknown();
      chosen.end();
    },
  };
}
