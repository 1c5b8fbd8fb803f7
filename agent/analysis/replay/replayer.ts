import type { Event } from '../event.js';

/** Takes an event and the moment of the input at which it came. */
export type Emit = (event: Event, now: number) => void;

/** Runs one file's lines through the analysis. A line that makes the file useless throws. */
export interface Replayer {
  line(text: string): void;
  /** Emits each drive's last reading. */
  end(): void;
}
