import { type Candidate, plausibleReading } from '../plausible.js';
import type { Reading } from '../reading.js';

export interface VendorLog {
  /** Undefined if the page is not this log. */
  parse: (page: Buffer, hostBytes: number | undefined) => Candidate[] | undefined;
  id: number;
  vendors: number[];
  models: RegExp;
}

export const VENDOR_PAGE_BYTES = 512;
const OCP_GUID = 'c5af1028eabff2a49c4f6f7cc914d5af';
const INTEL_UNIT_BYTES = 32 * 2 ** 20;

// Data centre models only: a drive that refuses a page may count that as an error.
const LOGS: VendorLog[] = [
  { id: 0xca, parse: parseIntel, vendors: [0x8086, 0x025e], models: /\bSSDP(E2|ED|EL|F2|FK)[KMN]/ },
  { id: 0xc0, parse: parseOcp, vendors: [0x1344], models: /Micron_(7450|7500|6500|9550)/ },
  { id: 0xc0, parse: parseOcp, vendors: [0x144d], models: /\bMZ-?(QL2|1L2|TL2)/ },
];

/** The log that this drive should have, if any. */
export function vendorLogFor(vendorId: number | undefined, model = ''): VendorLog | undefined {
  return LOGS.find(({ vendors, models }) => vendors.includes(vendorId ?? 0) && models.test(model));
}

/** The reading with a vendor log's values. The health log wins where both have one. */
export function withVendorValues(reading: Reading, candidates: Candidate[]): Reading {
  const { values, sources } = plausibleReading(candidates, {}, {});
  return { ...reading, values: { ...values, ...reading.values }, sources: { ...sources, ...reading.sources } };
}

// The bad block count may include factory blocks, and healthy links gather correctable errors: neither is a symptom.
function parseOcp(page: Buffer, hostBytes: number | undefined): Candidate[] | undefined {
  if (page.length !== VENDOR_PAGE_BYTES || page.toString('hex', 496) !== OCP_GUID) return undefined;
  const nandBytes = Number(page.readBigUInt64LE(0) + (page.readBigUInt64LE(8) << 64n));
  return [
    ...flashWrites(nandBytes, hostBytes, 'OCP log, physical media units written, bytes'),
    { key: 'end_to_end_errors', value: page.readUInt32LE(72), source: 'OCP log, end-to-end detected errors' },
  ];
}

function parseIntel(page: Buffer, hostBytes: number | undefined): Candidate[] | undefined {
  if (page.length !== VENDOR_PAGE_BYTES) return undefined;
  const raw = (id: number, offset = 0, bytes = 6): number | undefined => {
    for (let at = 0; at + 12 <= page.length; at += 12) {
      if (page[at] === id) return page.readUIntLE(at + 5 + offset, bytes);
    }
    return undefined;
  };
  // The page has no signature, so its ids must vouch for it.
  if ([0xab, 0xac, 0xad].some((id) => raw(id) === undefined)) return undefined;
  const written = (raw(0xf5) ?? 0) * INTEL_UNIT_BYTES;
  const unitAgrees = hostBytes !== undefined && Math.abs(written / hostBytes - 1) < 0.08;
  const nandBytes = unitAgrees ? (raw(0xf4) ?? 0) * INTEL_UNIT_BYTES : 0;
  return [
    ...flashWrites(nandBytes, hostBytes, 'Intel log, F4, 32 MiB a count'),
    { key: 'program_fails', value: raw(0xab), source: 'Intel log, AB' },
    { key: 'erase_fails', value: raw(0xac), source: 'Intel log, AC' },
    { key: 'erase_cycles', value: raw(0xad, 4, 2), source: 'Intel log, AD, average' },
    { key: 'end_to_end_errors', value: raw(0xb8), source: 'Intel log, B8' },
    { key: 'crc_errors', value: raw(0xc7), source: 'Intel log, C7' },
  ];
}

function flashWrites(nandBytes: number, hostBytes: number | undefined, source: string): Candidate[] {
  // Far less than the host wrote means that the drive counts in another unit.
  if (!hostBytes || nandBytes < hostBytes / 10) return [];
  return [
    { key: 'nand_written_bytes', value: nandBytes, source },
    { key: 'write_amplification', value: nandBytes / hostBytes, source: `${source}, over host writes` },
  ];
}
