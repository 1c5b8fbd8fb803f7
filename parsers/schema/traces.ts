import type { Stack } from './storage.js';

/** What a host shows, right now, of how its drives left. */
export interface Traces {
  /** By PCI address, those that the host's own driver does not have. */
  adapters: Map<string, AdapterState>;
  orphans?: Orphan[];
  /** Read just now, where a drive in an array may have left. */
  stack?: Stack;
}

/** `rebinding` has had no driver for only a moment, so it may be on its way to a `guest`. */
export type AdapterState = 'guest' | 'rebinding' | 'unbound';

/** A mount point or swap area, and the kernel's names of the devices under it that are gone. */
export interface Orphan {
  name: string;
  lost: string[];
}
