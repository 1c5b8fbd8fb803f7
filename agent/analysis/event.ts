import { type Drive, type DriveInfo, shortName } from './state.js';

export type Severity = 'debug' | 'info' | 'warn' | 'error';

/** A record before it gets its envelope. config/record.schema.json has each event's fields. */
export interface Event {
  level: Severity;
  event: string;
  msg: string;
  drive?: DriveInfo;
  [field: string]: unknown;
}

export function driveEvent(drive: Drive, level: Severity, event: string, text: string, fields: object = {}): Event {
  return { level, event, msg: `${shortName(drive.info)}: ${text}`, drive: drive.info, ...fields };
}
