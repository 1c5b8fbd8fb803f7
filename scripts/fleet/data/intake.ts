import type { AddRow, Database } from './database.js';
import type { Notes } from './notes.js';

/** Where the readers put what they find. The columns are those of the staging tables in tables.ts. */
export interface Intake {
  database: Database;
  notes: Notes;
  addRow: AddRow;
  addDaily: AddRow;
  addEvent: AddRow;
}

/** Takes the lines of one text file. `end` throws if the file was of no use. */
export interface LineReader {
  line(text: string, position: { number: number; unended?: boolean }): void;
  end(): void;
}
