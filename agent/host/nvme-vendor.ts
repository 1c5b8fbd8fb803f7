import { VENDOR_PAGE_BYTES, vendorLogFor, withVendorValues } from '../../parsers/nvme/vendor.js';
import type { Candidate } from '../../parsers/plausible.js';
import type { Reading } from '../../parsers/reading.js';
import type { Run } from './toolbox.js';

export interface VendorMemory {
  vendor?: { drive: string; reads: number; refused: boolean; candidates: Candidate[] };
}

export interface VendorRequest {
  path: string;
  vendorId: number | undefined;
  run: Run;
  /** Whether this serial and firmware refused before the last restart. */
  refusedBefore: (drive: string) => boolean;
}

const READS_PER_REQUEST = 12;

/** Adds what the drive's vendor log holds. Never rejects: a failure leaves the health reading as it is. */
export async function addVendorLog(reading: Reading, memory: VendorMemory, request: VendorRequest): Promise<Reading> {
  const { model, serial, firmware } = reading.identity;
  const log = vendorLogFor(request.vendorId, model);
  if (!log || !serial) return reading;
  const drive = `${serial} ${firmware ?? ''}`;
  if (memory.vendor?.drive !== drive) {
    memory.vendor = { drive, reads: 0, refused: request.refusedBefore(drive), candidates: [] };
  }
  const known = memory.vendor;
  if (!known.refused && known.reads++ % READS_PER_REQUEST === 0) {
    const args = ['get-log', request.path, `--log-id=${log.id}`, `--log-len=${VENDOR_PAGE_BYTES}`, '--raw-binary'];
    const answer = await request.run('nvme', args).catch(() => undefined);
    const found = answer?.exitCode === 0 ? log.parse(answer.stdout, reading.values.host_written_bytes) : undefined;
    known.refused = !found && !answer?.missing;
    known.candidates = found ?? [];
  }
  if (known.refused) return { ...reading, details: { ...reading.details, vendor_log_refused: drive } };
  return withVendorValues(reading, known.candidates);
}
