import type { Intake, LineReader } from './intake.js';

type Json = Record<string, unknown>;

/** Whether a line holds one of the agent's records, or the start of one. */
export const marksRecords = (line: string): boolean => /"(schema|event)\\?"\s*:/.test(line);

/** The agents' records, one a line: as pushed, or in a log among other lines. */
export function recordReader(file: string, { notes, addDaily, addEvent }: Intake): LineReader {
  let taken = 0;
  let firstProblem: string | undefined;
  return {
    line(text, { number }) {
      if (!text.trim()) return;
      const record = recordIn(text);
      if (record === undefined) return notes.add('otherLine', 1, `${file}: line ${number}`);
      const problem = typeof record === 'string' ? record : problemWith(record);
      if (problem) {
        firstProblem ??= `line ${number}: ${problem}`;
        return notes.add('badRecord', 1, `${file}: line ${number}: ${problem}`);
      }
      taken++;
      const { id, time, event, drive, date } = record as Json;
      if (event === 'reading') return;
      const json = wellFormed(JSON.stringify(record));
      if (event === 'daily') addDaily(String(id), String((drive as Json).id), String(date), json);
      else addEvent(String(id), Date.parse(String(time)), json);
    },
    end() {
      if (taken === 0) throw new Error(`no record can be read${firstProblem ? `; ${firstProblem}` : ''}`);
    },
  };
}

/** A line's record, or what is wrong with it; undefined for a line of another program. */
function recordIn(line: string): Json | string | undefined {
  // journalctl and syslog put a time and a name before it.
  const start = line.indexOf('{');
  if (start < 0) return undefined;
  try {
    const json = JSON.parse(line.slice(start)) as Json;
    if ('schema' in json && 'event' in json) return json;
    // `journalctl -o json` and Docker wrap each line.
    const inner = json.MESSAGE ?? json.log;
    return typeof inner === 'string' ? recordIn(inner) : undefined;
  } catch {
    return marksRecords(line) || (start === 0 && line[1] === '"') ? 'the JSON is cut short or damaged' : undefined;
  }
}

function problemWith({ schema, id, time, event, drive, date, failed }: Json): string | undefined {
  if (schema !== 1)
    return `its schema is ${JSON.stringify(schema).slice(0, 20)}, and this release reads 1. Upgrade drivewatch`;
  if (typeof id !== 'string' || !id) return 'it has no id';
  if (typeof event !== 'string') return 'it has no event';
  if (!/^\d{4}-\d\d-\d\dT.*(Z|[+-]\d\d:\d\d)$/.test(String(time)) || Number.isNaN(Date.parse(String(time)))) {
    return 'its time is not in RFC 3339';
  }
  if (event !== 'daily') return undefined;
  if (typeof (drive as Json | undefined)?.id !== 'string') return 'it has no drive.id';
  if (failed !== undefined && typeof failed !== 'boolean') return 'its failed is not true or false';
  return typeof date === 'string' && new Date(date).toJSON()?.slice(0, 10) === date
    ? undefined
    : 'its date is not YYYY-MM-DD';
}

/** Half a surrogate pair, as in text that was cut, is legal in JavaScript's JSON and not in DuckDB's. */
const wellFormed = (json: string): string =>
  json.includes('\\ud')
    ? json.replace(/\\(?:\\|ud[89a-f]..)/g, (found) => (found.length > 2 ? '\uFFFD' : found))
    : json;
