import type { AtaDetails } from '../ata/details.js';
import type { NvmeDetails } from '../nvme/details.js';
import type { ScsiDetails } from '../scsi/details.js';
import type { Link } from './link.js';
import type { SelfTestLog } from './self-test.js';
import type { Amount } from './units.js';
import type { NumberKey, Sources, Values } from './values.js';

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
  capacity_bytes?: Amount;
}

/** Evidence that is no plain value. It goes into the `reading` record as `details`. */
export interface Details {
  link?: Link;
  ata?: AtaDetails;
  nvme?: NvmeDetails;
  scsi?: ScsiDetails;
  /** smartctl's own warnings about this model and firmware. */
  firmware_warnings?: string[];
  self_test?: SelfTestLog;
  /** A key of the drive and firmware that refused or gave their NVMe vendor log. Stored, so that a restart knows. */
  vendor_log_refused?: string;
  vendor_log_answered?: string;
  /** `reallocated_sectors` may include blocks that were bad from the factory, so only its growth is damage. */
  includes_factory_blocks?: true;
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
  | {
      state: 'readable';
      reading: Reading;
      /** The values that were not read this time, but kept from an earlier read of a log. */
      held?: NumberKey[];
    }
  | { state: 'standby' }
  | {
      state: 'unreadable' | 'unsupported';
      reason: string;
      /** Set where the failure says nothing about the drive: a missing permission, or a tool that is absent or broken. */
      cause?: 'host';
      /** The permission that was lacking: to use the `device` at all, or to send `ata` commands, which a dead drive mimics. */
      denied?: 'device' | 'ata';
      identity?: Identity;
    };
