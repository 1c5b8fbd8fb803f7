// Every command prints through this file; biome.json forbids `console` and direct writes elsewhere.
import { inspect } from 'node:util';
import type { Settings } from '../../config/settings/settings.js';
import { printable, printableJson } from '../export/text/table.js';
import { failureRecord } from '../probe/failure.js';

/** Prints lines on stdout. False if it is full: wait for its `drain`. */
export const print = (text: string): boolean => process.stdout.write(`${printableLines(text)}\n`);

/** Prints one JSON line on stdout. */
export const printJson = (value: object): boolean => print(printableJson(value));

/** Prints lines on stderr. */
export function warn(text: string): void {
  process.stderr.write(`${printableLines(text)}\n`);
}

/** Prints an error that nobody expected, with its stack. */
export const warnOfBug = (error: unknown): void => warn(inspect(error));

/** Prints why the daemon cannot run: as text on a terminal, and as one record for a log. */
export function warnOfFailure(text: string, settings?: Settings): void {
  const record = failureRecord(printableLines(text), settings?.['host.name'], settings?.label);
  warn(record ? printableJson(record) : text);
}

/** Replaces the last line of stderr, which must be a terminal. */
export function redraw(line: string): void {
  process.stderr.write(`\r\x1b[K${printable(line)}`);
}

/** For commander's `configureOutput`: its messages quote what was typed. */
export const COMMANDER_OUTPUT = {
  writeOut: (text: string): void => void process.stdout.write(printableLines(text)),
  writeErr: (text: string): void => void process.stderr.write(printableLines(text)),
};

/** Exits once a slow reader has taken all the output. */
export function finish(code: number): void {
  process.exitCode = code;
  process.stdout.write('', () => process.stderr.write('', () => process.exit(code)));
}

/** Line breaks stay, so a name that may hold one goes through `printable` before it is put in a line. */
const printableLines = (text: string): string => text.split('\n').map(printable).join('\n');
