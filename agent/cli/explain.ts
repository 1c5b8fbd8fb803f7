import { parseOptions } from '../../config/settings/profiles.js';
import type { Settings } from '../../config/settings/settings.js';
import { restoreSources, type Source } from '../../parsers/pasted/sources.js';
import { checkReport } from '../../parsers/report/check.js';
import { newestOfEachDrive } from '../../parsers/report/drives.js';
import { type ReportPart, readReport, reportDevice, splitReports } from '../../parsers/report.js';
import type { ValueKey } from '../../parsers/schema/values.js';
import { decodeText } from '../../parsers/text.js';
import { type Unread, unreadText } from '../../parsers/unread.js';
import { type ReadingEvent, readingEvent } from '../analysis/reading.js';
import { observeReads, observeTargets } from '../analysis/reads.js';
import { newHostState } from '../analysis/state.js';
import { bytesText } from '../analysis/wording.js';
import { healthPolicy } from '../daemon/policy.js';
import { createRecorder } from '../export/log/record.js';
import { createPrivacy } from '../export/privacy/privacy.js';
import { columns, factsText, noteLines, printable } from '../export/text/table.js';
import { eachFile, openInput } from './input.js';
import { unzipped } from './lines.js';
import { print, printJson } from './output.js';

export const MOST_MIB = 16;
const MOST_PROBLEMS = 10;

type Report = ReportPart & { older: number; source: Source };
type Explained = ReadingEvent & { unread?: Unread };

/** Prints saved reports normalized and judged. The exit code is 1 if anything in them was left out. */
export async function explain(files: string[], settings: Settings, options: { json?: boolean }): Promise<number> {
  const record = createRecorder(settings['host.name'], settings.label);
  const privacy = createPrivacy(settings);
  let isWhole = true;
  const code = await eachFile(files, options.json, async (file) => {
    const reports = reportsIn(decodeText(await readWhole(file)));
    const problems: string[] = [];
    for (const part of reports) {
      const now = Date.now() / 1000;
      const line = part.source.lineNumber(part.line);
      const named = [part.source.name, part.device].filter(Boolean).join(' ');
      const place = reports.length > 1 ? `line ${line}${named && ` (${named})`}: ` : '';
      const device = part.device ?? reportDevice(part.text) ?? part.source.name ?? (place ? `${file}:${line}` : file);
      const judged = judge(part, file, device, settings, now);
      if ('error' in judged) {
        problems.push(place + judged.error);
        continue;
      }
      if (part.older > 0) problems.push(place + historyAdvice(part.older + 1));
      if (judged.unread) isWhole = false;
      // A line that was not understood may hold a serial that is not known as one.
      if (privacy.mark) for (const line of judged.unread?.lines ?? []) line.text = '';
      const { file: name, from, ...reading } = privacy.hide({ ...judged, file, from: named });
      const title = place ? `${name}:${line}${from && `: ${from}`}` : name;
      if (options.json) printJson({ ...record(reading, now), file: name, source: part.source.name && from });
      else print(explanation(title, reading));
    }
    if (problems.length > MOST_PROBLEMS) problems.push(`And ${problems.splice(MOST_PROBLEMS).length} more.`);
    if (problems.length > 0) throw new Error(problems.join(' '));
  });
  return isWhole ? code : 1;
}

function reportsIn(text: string): Report[] {
  return restoreSources(text).flatMap((source) =>
    newestOfEachDrive(splitReports(source.text)).map((part) => ({ ...part, source })),
  );
}

const historyAdvice = (count: number): string =>
  `This drive has ${count} reports in the file, and only the newest was judged. Give its history to "drivewatch replay".`;

/** Each report is judged alone, so that drives with no serial, or with the same one, stay apart. */
function judge(
  part: Report,
  file: string,
  device: string,
  settings: Settings,
  now: number,
): Explained | { error: string } {
  const { text, unread } = checkReport(part, part.source.lineNumber);
  const outcome = readReport(text, parseOptions(settings));
  if ('error' in outcome) return outcome;
  const state = newHostState(settings['host.name'], healthPolicy(settings));
  const target = { key: file, path: file, kind: 'disk' as const, device, identity: {}, blocks: [] };
  observeTargets(state, [target]);
  observeReads(state, [{ target, outcome, round: 1 }], now);
  const [drive] = state.drives.values();
  if (!drive) return { error: 'This report is not of a drive.' };
  const reading = readingEvent(drive, now);
  if (unread.count === 0) return reading;
  const { level, findings } = reading.health;
  const stands = level === 'warning' || level === 'critical';
  return { ...reading, health: { level: stands ? level : 'unknown', findings }, risk: undefined, unread };
}

async function readWhole(file: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of unzipped(openInput(file))) {
    size += chunk.length;
    if (size > MOST_MIB * 2 ** 20) throw new Error(`larger than ${MOST_MIB} MiB, which no drive report is`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function explanation(file: string, reading: Explained): string {
  const { model, serial, firmware, capacity_bytes, protocol, media } = reading.drive;
  const kind = [capacity_bytes && bytesText(capacity_bytes), protocol, media].filter(Boolean).join(' ');
  const values = Object.entries(reading.values).map(([key, value]) => [
    key,
    key.endsWith('_bytes') ? bytesText(Number(value)) : String(value),
    reading.sources[key as ValueKey] ?? '',
  ]);
  const body = [
    `health: ${reading.health.level}${reading.state === 'readable' ? '' : ` (${reading.state})`}`,
    ...(reading.unread ? [printable(unreadText(reading.unread))] : []),
    ...noteLines(reading),
    ...(values.length > 0 ? ['', ...columns([['VALUE', '', 'FROM'], ...values])] : []),
  ];
  const title = printable(`${file}: ${factsText(model, { serial, firmware }, kind)}`);
  return [title, ...body.map((line) => line && `  ${line}`), ''].join('\n');
}
