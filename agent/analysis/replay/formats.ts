import type { ParseOptions } from '../../../parsers/ata/custom.js';
import { parseCaptureLine } from '../../../parsers/capture.js';
import { captureReplayer } from './capture.js';
import type { Emit, Replayer } from './replayer.js';

export interface ReplayOptions {
  host: string;
  window: number;
  parsing: ParseOptions;
}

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
    start: ({ host, window }, emit) => captureReplayer(host, window, emit),
  },
];

/** Titles, prompts and comments may come before the data. */
const MOST_LEADING_LINES = 1000;

/** Replays a file of any format, told by its content. */
export function createReplayer(options: ReplayOptions, emit: Emit): Replayer {
  let chosen: Replayer | undefined;
  let leading = 0;
  const unknown = (): Error => new Error(`this is not ${FORMATS.map(({ name }) => name).join(', nor ')}`);
  return {
    line(text) {
      chosen ??= FORMATS.find(({ marks }) => marks(text))?.start(options, emit);
      if (chosen) chosen.line(text);
      else if (text.trim() && ++leading > MOST_LEADING_LINES) throw unknown();
    },
    end() {
      if (!chosen) throw leading === 0 ? new Error('the file is empty') : unknown();
      chosen.end();
    },
  };
}
