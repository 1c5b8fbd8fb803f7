import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import t from 'tap';
import { linesOf } from '#agent/cli/lines';

t.test('lines come back whatever the encoding, line end, packing and size of the reads', async (t) => {
  const property = fc.asyncProperty(
    fc.array(fc.string({ unit: fc.constantFrom(...'a,é€😀') }), { minLength: 200, maxLength: 300 }),
    fc.constantFrom('\n', '\r\n', '\r'),
    fc.constantFrom('utf8', 'utf16le'),
    fc.boolean(),
    fc.integer({ min: 1, max: 200 }),
    async (texts, end, encoding, gzipped, size) => {
      const lines = texts.map((text) => `x${text}`);
      const plain = Buffer.from(`\ufeff${lines.join(end)}${end}`, encoding);
      const bytes = gzipped ? gzipSync(plain) : plain;
      const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) =>
        bytes.subarray(n * size, (n + 1) * size),
      );
      const batches = await Readable.from(linesOf(Readable.from(chunks))).toArray();
      return batches.flatMap((batch) => batch.lines).join('\n') === lines.join('\n');
    },
  );
  await t.resolves(fc.assert(property, { seed: 1, numRuns: 60 }));
});
