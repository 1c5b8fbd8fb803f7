// Decodes pushed bodies with libraries that the agent does not use to encode them.
import assert from 'node:assert';
import { gunzipSync } from 'node:zlib';
import otlp from '@opentelemetry/otlp-transformer/build/src/generated/root.js';
import protobuf from 'protobufjs';
import snappy from 'snappyjs';

const STALE = '7ff0000000000002';
// The value is read as its bits, which tell the stale marker from other NaNs.
const WriteRequest = protobuf
  .parse(`syntax = "proto3";
    message WriteRequest { repeated TimeSeries timeseries = 1; }
    message TimeSeries { repeated Label labels = 1; repeated Sample samples = 2; }
    message Label { string name = 1; string value = 2; }
    message Sample { fixed64 bits = 1; int64 timestamp = 2; }`)
  .root.lookupType('WriteRequest');

/** A remote write request's samples, each as `{ labels, value, milliseconds }`. A stale marker's value is 'stale'. */
export function writtenSamples({ body }) {
  return WriteRequest.decode(snappy.uncompress(body)).timeseries.flatMap(({ labels, samples }) =>
    samples.map(({ bits, timestamp }) => {
      const hex = bits.toString(16).padStart(16, '0');
      return {
        labels: Object.fromEntries(labels.map(({ name, value }) => [name, value])),
        value: hex === STALE ? 'stale' : Buffer.from(hex, 'hex').readDoubleBE(),
        milliseconds: Number(timestamp),
      };
    }),
  );
}

/** An OTLP request's message. Throws unless it comes back whole from the official definitions' wire format. */
export function otlpMessage({ url, body }) {
  const { logs, metrics } = otlp.opentelemetry.proto.collector;
  const type = url.includes('/v1/logs') ? logs.v1.ExportLogsServiceRequest : metrics.v1.ExportMetricsServiceRequest;
  const sent = JSON.parse(gunzipSync(body));
  const decoded = type.decode(type.encode(type.fromObject(sent)).finish());
  assert.deepStrictEqual(filled(type.toObject(decoded, { longs: String })), filled(sent));
  return sent;
}

/** Protobuf does not tell an empty list from none. */
const filled = (message) =>
  JSON.parse(JSON.stringify(message), (_, value) => (Array.isArray(value) && value.length === 0 ? undefined : value));
