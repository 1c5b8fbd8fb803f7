import { basename } from 'node:path';
import { attributeOutcome, driveOfLog, parseAttributeLine } from '../../parsers/history/attribute-log.js';
import { addFault, type Faults, lineName } from '../../parsers/history/faults.js';
import { documentLines } from '../../parsers/history/json-lines.js';
import type { LineReader } from '../../parsers/history/line-reader.js';
import { checkReport } from '../../parsers/report/check.js';
import { type ReportPart, readReport, splitReports } from '../../parsers/report.js';
import { type SmartctlDocument, toSmartctlDocument } from '../../parsers/smartctl/document.js';
import { smartctlOutcome } from '../../parsers/smartctl/outcome.js';
import { statedIdentity } from '../analysis/identity/panic.js';
import { HOUR } from '../analysis/time.js';
import type { ReplayOptions, Report, ReportSource } from './replayer.js';

export const jsonReports: ReportSource = (take, faults, { parsing }) =>
  documentLines((json, line) => {
    const document = toSmartctlDocument(json);
    if ('devices' in json || document.smartctl?.argv?.some((word) => word.startsWith('--scan'))) return;
    take({ document, outcome: smartctlOutcome(json, parsing), line, at: document.local_time?.time_t });
  }, faults);

/** Text is split into reports this many characters at a time. */
const TEXT_BATCH = 2 ** 20;
export const MOST_REPORT_MIB = 4;

/** smartctl's text reports, timed by their "Local Time is". */
export function textReports(take: (report: Report) => void, faults: Faults, options: ReplayOptions): LineReader {
  let lines: string[] = [];
  let first = 0;
  let size = 0;
  let saidDoubt = false;

  function read(part: ReportPart): void {
    const line = first + part.line - 1;
    const { text, unread } = checkReport({ text: part.text, line });
    const outcome = readReport(text, options.parsing);
    if ('error' in outcome) return void addFault(faults, line, outcome.error.replace(/\.$/, ''));
    if (part.time === undefined) {
      if (outcome.state === 'standby') return;
      if (outcome.state === 'readable') return void addFault(faults, line, NO_TIME);
    }
    if (part.doubt && !saidDoubt) options.notice?.(`${lineName(faults, line)}: ${part.doubt}`);
    saidDoubt ||= Boolean(part.doubt);
    for (const { number, problem } of unread.lines.slice(0, 1)) {
      const count = unread.count > 1 ? ` (the first of ${unread.count} in this report)` : '';
      addFault(faults, number, `${problem || 'it is not as smartctl prints it'}${count}`, statedIdentity(outcome));
    }
    take({ document: { device: { name: part.device } }, outcome, line, at: part.time, isPartial: unread.count > 0 });
  }

  /** The last report may go on in the lines to come. */
  function readWhole(): void {
    const parts = splitReports(lines.join('\n'));
    const done = (parts.pop()?.line ?? 1) - 1;
    for (const part of parts) read(part);
    lines = lines.slice(done);
    first += done;
    size = 0;
    if (lines.join('\n').length <= MOST_REPORT_MIB * 2 ** 20) return;
    throw new Error(`${lineName(faults, first)}: a report is longer than ${MOST_REPORT_MIB} MiB`);
  }

  return {
    line(text, { number }) {
      if (lines.length === 0) first = number;
      // Blank lines at the top of a file are not passed on.
      while (first + lines.length < number) lines.push('');
      lines.push(text);
      size += text.length + 1;
      if (size > TEXT_BATCH) readWhole();
    },
    end() {
      for (const part of splitReports(`${lines.join('\n')}\n`)) read(part);
    },
  };
}

const NO_TIME =
  'this report has no "Local Time is" that can be read. Run smartctl with -x, -a or -i, or give it to "drivewatch explain"';

/** smartd's clock has no zone, so it steps back when summer time ends or the zone is changed. */
const MOST_STEP_BACK = 14 * HOUR;

/** One drive's log from `smartd -A`. Only the file's name tells which drive. */
export const attributeLog: ReportSource = (take, faults, { parsing, notice, file = '-' }) => {
  const drive = driveOfLog(file);
  const device = drive?.serial ?? (file === '-' ? 'stdin' : basename(file).replace(/([-.]\d+)?(\.gz)?$/, ''));
  const named = { device: { name: device }, model_name: drive?.model, serial_number: drive?.serial };
  if (!drive)
    notice?.('the name is not attrlog.MODEL-SERIAL.TYPE.csv, so the model is unknown and no vendor profile applies');
  let last = { written: 0, at: 0, steppedBack: false, width: 0 };
  return {
    device,
    line(text, { number, unended }) {
      if (/^\s*(#|```)|^[\s;,]*$/.test(text)) return;
      const parsed = parseAttributeLine(text);
      if ('problem' in parsed) return void addFault(faults, number, parsed.problem);
      const { at: written, values, width } = parsed;
      if (unended && width < last.width)
        return void addFault(faults, number, 'the file ends in the middle of this line');
      if (!values) return;
      // Twice in a row is a log in the wrong order.
      const steppedBack = written < last.written;
      const isClockChange =
        written < last.at && last.at - written <= MOST_STEP_BACK && !(steppedBack && last.steppedBack);
      last = { written, at: isClockChange ? last.at + 1 : written, steppedBack, width };
      const document: SmartctlDocument = { ...named, ...values };
      take({ document, outcome: attributeOutcome(document, parsing), line: number, at: last.at });
    },
    end() {},
  };
};
