import type { Link } from './link.js';
import type { Sources, Values } from './values.js';

/** What a drive says about itself. Text is trimmed; blank, placeholder and zero fields are absent. */
export interface Identity {
  protocol?: 'ata' | 'nvme' | 'scsi';
  media?: 'ssd' | 'hdd';
  vendor?: string;
  model?: string;
  serial?: string;
  firmware?: string;
  /** Lower-case hex, no prefix. */
  wwn?: string;
  capacity_bytes?: number;
}

/** Evidence that is no plain value. It goes into the `reading` record as `details`. */
export interface Details {
  link?: Link;
  /** The serial and firmware that refused their NVMe vendor log. Stored, so that a restart does not ask again. */
  vendor_log_refused?: string;
  /** The drive's own temperature limits. */
  temperature_warning_celsius?: number;
  temperature_critical_celsius?: number;
  /** ATA attributes that are at or under their threshold now. */
  failing_attributes?: { id: number; name: string; prefailure: boolean }[];
  /** ATA attributes that no profile maps, if the setting `smartctl.raw-attributes` asks for them. */
  attributes?: { id: number; name: string; raw?: number; normalized?: number }[];
}

export interface Reading {
  identity: Identity;
  values: Values;
  sources: Sources;
  details: Details;
}

export type ReadOutcome =
  | { state: 'readable'; reading: Reading }
  | { state: 'standby' }
  | { state: 'unreadable' | 'unsupported'; reason: string; identity?: Identity };
