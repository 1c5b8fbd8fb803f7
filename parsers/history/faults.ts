import type { Identity } from '../schema/reading.js';

/** The lines that a replay had to leave out. One bad line must not cost the result of a million good ones. */
export interface Faults {
  count: number;
  first?: string;
  /** The drive that `first` names. The error carries it too, so that its serial can be hidden. */
  drive?: Identity;
  /** The line of `first`. The error carries it, so that it can be put down to the right one of several joined files. */
  line?: number;
  nameLine?: NameLine;
  onFault?(line: number, drive?: Identity): void;
}

/** Words for a line. The lines of joined files are numbered through, which the user must not see. */
export type NameLine = (line: number) => string;

export const lineName = ({ nameLine }: { nameLine?: NameLine }, line: number): string =>
  nameLine?.(line) ?? `line ${line}`;

/** With this many, the fault is in how the file was written. */
export const MOST_FAULTS = 1000;

export function addFault(faults: Faults, line: number, problem: string, drive?: Identity): void {
  faults.onFault?.(line, drive);
  if (!faults.first) Object.assign(faults, { first: `${lineName(faults, line)}: ${problem}`, drive, line });
  if (++faults.count < MOST_FAULTS) return;
  fail(faults, `Stopped at ${lineName(faults, line)}, after ${faults.count.toLocaleString('en')} bad lines`);
}

export function throwFaults(faults: Faults): void {
  const more = faults.count - 1;
  if (more === 0) fail(faults, 'This line was left out');
  if (more > 0) fail(faults, `This and ${more} more bad ${more === 1 ? 'line' : 'lines'} were left out`);
}

function fail({ first, drive, line }: Faults, ending: string): never {
  throw Object.assign(new Error(`${first}. ${ending}`), { drive, line });
}
