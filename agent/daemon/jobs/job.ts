import type { SettingName, Settings } from '../../../config/settings/settings.js';
import type { Event } from '../../analysis/event.js';
import type { Drive, HostState } from '../../analysis/state.js';
import type { Envelope, Recorder } from '../../export/log/record.js';
import type { ArrayFact } from '../../export/metrics/array-series.js';
import type { Probe } from '../../host/probe/client.js';
import type { Reader } from '../../host/tools/reader.js';
import type { Notice } from '../../host/tools/toolbox.js';
import type { Store } from '../../store/store.js';
import type { Clock } from '../clock.js';

/** What the daemon offers to every job. It outlives a reload. */
export type Agent = Readonly<{
  state: HostState;
  store: Store;
  reader: Reader;
  /** Absent where this process does the privileged work itself. */
  probe?: Probe;
  clock: Clock;
  record: Recorder;
  /** Hides serial numbers, where the settings ask for that. */
  hide<Value>(value: Value): Value;
  origin(): Pick<Envelope, 'host' | 'labels'>;
  /** The drives to serve. */
  shown(): Drive[];
  /** The arrays to serve. */
  arrays(): ArrayFact[];
  /** Logs and pushes events, and stores them together with the state as it is now. */
  emit(events: Event[]): void;
  /** Stores the state, after a change that gave no event. */
  save(): void;
  /** Logs a message about the agent itself. It is not pushed. */
  say(level: Event['level'], message: string): void;
  /** Logs a warning about the agent itself, once for each key. */
  notice: Notice;
}>;

export type Stop = () => unknown;

/** A job is made once, and keeps in its closure whatever must outlast a stop and a start. */
export interface Job {
  /** `every reload` is for a job that reads files, which may have changed under the same names. */
  restartsOn: readonly SettingName[] | 'every reload';
  start(settings: Settings): Stop | Promise<Stop>;
  stopsLast?: boolean;
}

/** A job that starts again when one of the named settings changes. The compiler lets it read no others. */
export function defineJob<Name extends SettingName>(
  restartsOn: readonly Name[],
  start: (settings: Pick<Settings, NoInfer<Name>>) => Stop | Promise<Stop>,
): Job {
  return { restartsOn, start };
}

/** Runs `work` now and then at an interval, on a clock that steps of the time of day do not move. */
export function every(seconds: number, work: () => unknown): Stop {
  const timer = setInterval(work, seconds * 1000);
  work();
  return () => clearInterval(timer);
}
