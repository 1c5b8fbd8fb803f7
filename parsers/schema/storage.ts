/* What rests on a host's drives: file systems, swap, arrays and volumes, each a layer over block devices. */

export type LayerKind = 'filesystem' | 'swap' | 'md' | 'lvm' | 'dm' | 'btrfs' | 'zfs';
export type MemberState = 'active' | 'spare' | 'rebuilding' | 'failed';

/** An entry of a reading's `used_by`. The state is that of the member through which the drive serves the layer. */
export interface UsedBy {
  kind: LayerKind;
  name: string;
  state: MemberState;
}

export interface Layer {
  kind: LayerKind;
  /** As its own tools take it: `md0`, `vg/lv`, a mapping's name, a pool, a mount point. */
  name: string;
  /** The block device that it provides, by its kernel name: `md0`, `dm-3`, `bcache0`. */
  device?: string;
  /** Of a file system, where it is known: `ext4`, `xfs`, `btrfs`. */
  fsType?: string;
  members: Member[];
  /** A hidden part of another layer, such as an LVM RAID image. `used_by` leaves it out. */
  internal?: true;
  /** What it needs to keep all of its data readable. Absent where the layer is not understood. */
  needs?: Need;
  /** The members that may lack some of their share, through bad blocks or an unfinished resync. No copy to promise. */
  incomplete?: string[];
  /** Only for a layer that keeps track of its members: md, LVM RAID, Btrfs, ZFS. */
  array?: ArrayStatus;
}

/** A member's name, or so many of a list. Only an `active` member counts. Without a `dispensable` one, the layer may go on. */
export type Need = string | { atLeast: number; of: Need[]; dispensable?: true };

export interface ArrayStatus {
  /** Steady across reboots: a UUID where there is one, else the name. */
  id: string;
  /** In its own words: `raid1`, `raidz2`. */
  level?: string;
  /** Whether it was made with more than one copy, or with parity. */
  redundant?: boolean;
  /** It has fewer working members than it was made with. */
  degraded?: boolean;
  /** `scrub` is also md's check and repair; `rebuild` is also a resync, resilver, reshape or balance. */
  activity?: 'scrub' | 'rebuild' | 'trim';
}

export interface Member {
  /** As the array's commands take it: `/dev/sdb1`, a vdev's name, a Btrfs device id. Unique in its layer. */
  name: string;
  /** The kernel's name of the block device or partition: `sdb1`, `dm-2`. Absent if it is gone or not known. */
  device?: string;
  state: MemberState;
  errors?: MemberErrors;
  /** It only keeps the records of another member, as LVM's `_rmeta_` volumes do. */
  metadata?: true;
}

/** An array's running counts for one member. They fall when an operator clears them. */
export interface MemberErrors {
  /** Read errors that md mended from another copy. */
  corrected?: number;
  read?: number;
  write?: number;
  checksum?: number;
}

/** A drive's place in one array. */
export interface Membership extends Pick<Layer, 'kind' | 'name'> {
  array: ArrayStatus;
  member: Member;
  /** The member rests on other drives too, so its state and errors need not be this drive's. */
  shared?: boolean;
  /** The array is redundant by design, and would now lose data without this drive. */
  lastCopy?: boolean;
}

/** What rests on one drive. */
export interface Usage {
  /** From the drive upwards. */
  used_by: UsedBy[];
  /** `used_by` is empty, but a kind of use could not be looked for. */
  unseen?: true;
  /** True is a promise. Absent where it cannot be told. */
  safe_to_pull?: boolean;
  /** It cannot be told because the other copies show damage, and not because something is unknown. */
  doubted?: true;
  /** For people: why it is safe, is not, or cannot be told. */
  why: string;
  memberships: Membership[];
  /** Those whose type is known, for the commands that check them. */
  filesystems?: { type: string; mount: string; device?: string }[];
  /** The LVM physical volumes that are on this drive alone. A `plain` one has volumes that are no RAID images. */
  volumes?: { group: string; device: string; plain?: boolean }[];
}

/** The host's layers at one moment. */
export interface Stack {
  layers: Layer[];
  /** The whole block devices that exist. */
  blocks?: Set<string>;
  /** The partitions of each block device that has any. A `spare` one holds nothing that runs, as a BIOS boot partition. */
  partitions: Map<string, { name: string; spare?: boolean }[]>;
  /** The kinds of layer that the host may have but that could not be read, each with the reason. */
  unread: Partial<Record<LayerKind, string>>;
}
