import type { Identity } from '../../../parsers/schema/reading.js';

/** The `drive` field of a record. */
export interface DriveInfo extends Omit<Identity, 'wwn'> {
  /** Follows the drive through renames and moves: `MODEL_SERIAL`, else `wwn-WWN`, else `HOST@SLOT`. Duplicates get `@SLOT`. */
  id: string;
  /** Its present path, which may change at a reboot. */
  device: string;
  /** Its address behind a RAID controller, such as `megaraid,1`. */
  member?: string;
  /** Its bay or port, such as `ata3`. */
  slot?: string;
}

/** The block device without `/dev/`, as node_exporter names it. */
export function deviceName(info: DriveInfo): string {
  return info.device.replace(/^\/dev\//, '');
}

/** How a message names a drive: `sda`, or `bus/0 megaraid,1`. */
export function shortName(info: DriveInfo): string {
  return info.member ? `${deviceName(info)} ${info.member}` : deviceName(info);
}
