import type { Settings } from '../../../config/settings/settings.js';
import type { Parcel } from '../../store/entry.js';

/** What one request carries. */
export interface Batch {
  /** Records or samples in it. */
  count: number;
  /** The time of its oldest item. */
  milliseconds: number;
  /** The first parcel that it draws on. */
  sequence: number;
  encode(): Request;
  /** Its halves, older first. Only for a count above 1. */
  split(): Batch[];
  /** What to send one by one if it is refused, older first. With fewer than two, it is kept or dropped whole. */
  parts?(): Batch[];
}

export interface Request {
  url: string;
  headers: Record<string, string>;
  body: Buffer;
  /** Ends the name of the file in which it is set aside. */
  file: string;
}

export interface Refusal {
  batch: Batch;
  request: Request;
  status: number;
}

export interface Protocol {
  /** The requests for some parcels, in the order of their `sequence`. */
  batches(parcels: Parcel[], milliseconds: number): Batch[];
  /** Whether a status of 400 or more asks for the same request again. */
  retries(status: number): boolean;
  /**
   * Harmless requests, of which a working receiver takes at least one. While it takes none, the refused batch is kept.
   * Without this, a refusal is believed at once.
   */
  checks?(refusal: Refusal): Request[];
  /** Whether a refusal says that the receiver has later samples of the same series. */
  hasLater?(body: string): boolean;
  /** What the receiver says it dropped from a request that it accepted. */
  rejected?(body: string): { count: number; message: string } | undefined;
}

/** A wrong token, path or proxy, or a timeout: these fault the way to the receiver, and not the data. */
export const MENDABLE = [401, 403, 404, 405, 407, 408];

export type ProtocolMaker = (url: string, settings: Settings) => Protocol;
