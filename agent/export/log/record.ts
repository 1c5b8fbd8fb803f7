import { randomUUID } from 'node:crypto';
import type { Timestamp } from '../../../parsers/schema/units.js';
import type { Unread } from '../../../parsers/unread.js';
import type { DriveEvents, Event, HostEvents, Severity } from '../../analysis/event.js';
import type { DriveInfo } from '../../analysis/identity/info.js';
import { timestamp } from '../../analysis/time.js';

export type Envelope = {
  /** The version of this format. */
  schema: 1;
  /** Unique, and the same when the record is sent again. */
  id: string;
  /** In UTC. */
  time: Timestamp;
  /** The setting `host.name`. */
  host: string;
  /** The setting `label`. */
  labels: Record<string, string>;
};

/** What is logged, pushed and served. */
export type AgentRecord<Body extends Event = Event> = Envelope & Body;

/** What config/record.schema.json is generated from. */
export interface RecordParts {
  common: Envelope & {
    /** The log level, which is not the health level. */
    level: Severity;
    /** What happened. It decides the further fields. */
    event: keyof (DriveEvents & HostEvents);
    /** For people. Its wording may change, so do not parse it. */
    msg: string;
    /** Only from `explain` and `replay`: the input file. */
    file?: string;
    /** Only from `explain`: the lines of the report that could not be read. */
    unread?: Unread;
    /** Only from `explain`, for a file that mixes hosts or files: the one that this report came from, and its device. */
    source?: string;
  };
  events: { [Name in keyof DriveEvents]: DriveEvents[Name] & { drive: DriveInfo } } & {
    [Name in keyof HostEvents]: HostEvents[Name] & { drive?: DriveInfo };
  };
}

export type Recorder = <Body extends Event>(event: Body, now: number) => AgentRecord<Body>;

/** Gives events their envelope. */
export function createRecorder(host: string, labels: Record<string, string>): Recorder {
  return (event, now) => ({ schema: 1, id: randomUUID(), time: timestamp(now), host, labels, ...event });
}
