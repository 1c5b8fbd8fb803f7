import { gzipSync } from 'node:zlib';
import { recordBatches } from './batch.js';
import type { ProtocolMaker } from './protocol.js';

const HEADERS = { 'content-type': 'application/x-ndjson', 'content-encoding': 'gzip' };
/** The statuses that fault the records themselves. A wrong path or an expired token is mended, and loses nothing. */
const REFUSALS = [400, 409, 415, 422];

export const createProtocol: ProtocolMaker = (url) => ({
  batches: (parcels) =>
    recordBatches(parcels, (records) => ({
      url,
      headers: HEADERS,
      body: gzipSync(records.map((record) => `${JSON.stringify(record)}\n`).join('')),
      file: 'records.ndjson.gz',
    })),
  retries: (status) => !REFUSALS.includes(status),
});
