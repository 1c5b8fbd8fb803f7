import { PbfWriter } from 'pbf';
import snappy from 'snappyjs';
import type { Settings } from '../../../config/settings/settings.js';
import { type Sample, sampleBatches } from './batch.js';
import { sampleChecks } from './checks.js';
import { MENDABLE, type Protocol, type Request } from './protocol.js';

const HEADERS = {
  'content-type': 'application/x-protobuf',
  'content-encoding': 'snappy',
  'x-prometheus-remote-write-version': '0.1.0',
};
const FIXED_64 = 1;

/** Prometheus remote write 1.0. */
export function createProtocol(url: string, settings: Partial<Settings> = {}): Protocol {
  const strict = settings['push.strict'];
  const encode = (samples: Sample[]): Request => ({
    url,
    headers: HEADERS,
    body: Buffer.from(snappy.compress(writeRequest(samples))),
    file: 'remote-write.pb.snappy',
  });
  return {
    batches: (parcels, now) => sampleBatches(parcels, now, encode),
    retries: (status) => status === 429 || status >= 500 || (!strict && MENDABLE.includes(status)),
    // As Prometheus words it. For a sample that is too old it says "out of bounds" or "too old".
    hasLater: (body) => /out of order sample/.test(body),
    checks: strict ? undefined : ({ batch }) => sampleChecks(batch, settings, encode),
  };
}

interface Series {
  labels: [name: string, value: string][];
  samples: Sample[];
}

function writeRequest(samples: Sample[]): Uint8Array {
  const all = new Map<string, Series>();
  for (const sample of samples) {
    const labels = Object.entries({ ...sample.target, ...sample.labels, __name__: sample.name })
      .filter(([, value]) => value !== '')
      .sort(([a], [b]) => (a < b ? -1 : 1));
    const key = JSON.stringify(labels);
    if (!all.get(key)?.samples.push(sample)) all.set(key, { labels, samples: [sample] });
  }
  const pbf = new PbfWriter();
  for (const series of all.values()) pbf.writeMessage(1, writeSeries, series);
  return pbf.finish();
}

function writeSeries({ labels, samples }: Series, pbf: PbfWriter): void {
  for (const label of labels) pbf.writeMessage(1, writeLabel, label);
  for (const sample of samples) pbf.writeMessage(2, writeSample, sample);
}

function writeLabel([name, value]: [string, string], pbf: PbfWriter): void {
  pbf.writeStringField(1, name);
  pbf.writeStringField(2, value);
}

function writeSample({ value, milliseconds }: Sample, pbf: PbfWriter): void {
  if (value === null) {
    // The stale marker is one particular NaN, whose bits a JavaScript number would not keep.
    pbf.writeTag(1, FIXED_64);
    pbf.writeFixed32(2);
    pbf.writeFixed32(0x7ff00000);
  } else pbf.writeDoubleField(1, value);
  pbf.writeVarintField(2, milliseconds);
}
