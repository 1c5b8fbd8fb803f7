import { isAttributeLine } from '../../parsers/history/attribute-log.js';
import { parseCaptureLine } from '../../parsers/history/capture.js';
import { parseDailyHeader } from '../../parsers/history/daily-table.js';
import { parseIostatHeader } from '../../parsers/history/iostat-table.js';
import { startsDocument } from '../../parsers/history/json-lines.js';
import type { Position } from '../../parsers/history/line-reader.js';
import { marksEntries } from '../../parsers/kernel/log-entries.js';
import { captureReplayer } from './capture.js';
import { dailyReplayer } from './daily.js';
import * as firstTime from './first-time.js';
import { iostatReplayer } from './iostat.js';
import { isKernelLine, kernelLogReplayer } from './kernel-log.js';
import type { Emit, Replayer, ReplayOptions, ReportSource } from './replayer.js';
import { attributeLog, jsonReports, textReports } from './report-sources.js';
import { smartctlReplayer } from './smartctl.js';

export interface Format {
  name: string;
  /** Whether a line near the top of a file marks it as this format. */
  marks(line: string): boolean;
  /** Whether the lines above that one belong to it. */
  readsLeading?: boolean;
  /** Formats that share it can be joined. */
  start(options: ReplayOptions, emit: Emit): Replayer;
  source?: ReportSource;
  firstTime: firstTime.FirstTime;
}

const CAPTURE: Format = {
  name: 'a diskstats capture',
  // An iostat log may have MODEL and TS lines too.
  marks: (line) => parseCaptureLine(line)?.kind === 'row',
  firstTime: firstTime.ofCapture,
  readsLeading: true,
  start: captureReplayer,
};

const FORMATS: Format[] = [
  CAPTURE,
  {
    name: 'an iostat log',
    marks: (line) => parseIostatHeader(line) !== undefined,
    readsLeading: true,
    start: iostatReplayer,
    firstTime: firstTime.ofIostat,
  },
  {
    name: 'a daily CSV',
    marks: (line) => parseDailyHeader(line) !== undefined,
    start: dailyReplayer,
    firstTime: firstTime.ofDaily,
  },
  {
    name: 'smartctl JSON',
    marks: startsDocument,
    start: smartctlReplayer,
    source: jsonReports,
    firstTime: firstTime.ofJson,
  },
  {
    name: 'an attribute log of smartd',
    marks: isAttributeLine,
    start: smartctlReplayer,
    source: attributeLog,
    firstTime: firstTime.ofAttributeLog,
  },
];

const KERNEL_LOG: Format = {
  name: 'a kernel log',
  marks: isKernelLine,
  readsLeading: true,
  start: kernelLogReplayer,
  firstTime: firstTime.ofKernelLog,
};
/** A log or a capture may start with one such report, so this format is taken only where no other shows. */
const TEXT_REPORTS: Format = {
  name: 'smartctl text',
  marks: (line) => /^\s*(smartctl (version )?\d+\.\d|=== START OF |Local Time is:)/.test(line),
  readsLeading: true,
  start: smartctlReplayer,
  source: textReports,
  firstTime: firstTime.ofText,
};
/** A dated title above another format looks like a line of a log, so one such line proves little. */
const SURE_KERNEL_LINES = 10;

/** Titles, prompts and comments may come before the data. */
export const MOST_LEADING_LINES = 1000;
const LONGEST_LEADING_LINE = 16_384;

/** Tells a file's format from its top lines, and holds them meanwhile. */
export function createDetector() {
  const leading: [text: string, position: Position][] = [];
  let kernelLines = 0;
  let textLines = 0;

  function lastResort(): Format {
    if (textLines > 0) return TEXT_REPORTS;
    if (leading.some(([text]) => parseCaptureLine(text))) return CAPTURE;
    if (kernelLines > 0) return KERNEL_LOG;
    if (leading.length === 0) throw new Error('the file is empty');
    const names = [...FORMATS, TEXT_REPORTS, KERNEL_LOG].map(({ name }) => name).join(', nor ');
    if (leading.length <= MOST_LEADING_LINES) throw new Error(`this is not ${names}`);
    const limit = `No format shows in the first ${MOST_LEADING_LINES.toLocaleString('en')} lines, which is the limit`;
    throw new Error(`this is not ${names}. ${limit}; remove what is above the data`);
  }

  return {
    leading,
    lastResort,
    /** The format, once it is known. */
    line(text: string, position: Position): Format | undefined {
      if (!text.trim()) return undefined;
      // Only the line after a lone brace tells smartctl's JSON from that of dmesg or journalctl.
      const opened = endsInBrace(leading);
      if (opened && marksEntries(text)) {
        leading.push([text, position]);
        return KERNEL_LOG;
      }
      const format = FORMATS.find(({ marks }) => (opened ? marks('{') : text.trim() !== '{' && marks(text)));
      leading.push([format ? text : structuredClone(text.slice(0, LONGEST_LEADING_LINE)), position]);
      // Text reports and JSON in one file are all read as reports.
      if (format) return format.source === jsonReports && textLines > 1 ? TEXT_REPORTS : format;
      if (TEXT_REPORTS.marks(text)) textLines++;
      // Dated headings between reports look like a log too.
      else if (KERNEL_LOG.marks(text) && ++kernelLines >= SURE_KERNEL_LINES + textLines) return KERNEL_LOG;
      return leading.length > MOST_LEADING_LINES ? lastResort() : undefined;
    },
  };
}

const endsInBrace = (lines: [string, Position][]): boolean => lines.at(-1)?.[0].trim() === '{';

/** Replays a history of any format, told by its content. It may be in several files, whose lines are numbered through. */
export function createReplayer(options: ReplayOptions, emit: Emit) {
  let chosen: Replayer | undefined;
  let detector: ReturnType<typeof createDetector> | undefined = createDetector();
  let file = '-';
  let number = 0;

  function start(format: Format): void {
    const held = detector?.leading ?? [];
    detector = undefined;
    chosen ??= format.start(options, emit);
    chosen.openFile?.(file, format.source);
    for (const line of format.readsLeading ? held : held.slice(endsInBrace(held.slice(0, -1)) ? -2 : -1))
      chosen.line(...line);
  }

  function closeFile(): void {
    if (detector) start(detector.lastResort());
  }

  return {
    /** Returns the number of lines before this file. */
    openFile(name: string): number {
      file = name;
      detector = createDetector();
      return number;
    },
    line(text: string, unended?: boolean): void {
      const position = { number: ++number, unended };
      if (!detector) return void chosen?.line(text, position);
      const format = detector.line(text, position);
      if (format) start(format);
    },
    closeFile,
    isFleet: () => chosen?.nextReading !== undefined,
    nextReading: () => chosen?.nextReading?.() ?? false,
    end(): void {
      closeFile();
      chosen?.end();
    },
  };
}
