import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { foreignBytes, type Reader } from '../../parsers/foreign.js';
import { createRestorer, MixedSourcesError } from '../../parsers/pasted/stream.js';
import { encodingOf } from '../../parsers/text.js';

/** Far above a smartctl document on one line, which is the longest that any input has. */
export const MOST_LINE_MIB = 4;
const SNIFFED_BYTES = 1024;

/** `unended` marks a last line that has no line end. */
export type Batch = { lines: string[]; unended?: true };

/** A stream's lines in batches, with what terminals, mail and forums did to them undone. */
export async function* linesOf(input: AsyncIterable<Buffer>): AsyncGenerator<Batch> {
  const restore = createRestorer();
  try {
    for await (const { lines, unended } of savedLines(input)) {
      const restored = restore(lines, unended);
      const last = unended ? restored.splice(-1) : [];
      yield { lines: restored };
      if (unended) yield { lines: last, unended };
    }
  } catch (error) {
    // What was read of a file that is cut short still counts.
    if (!(error instanceof MixedSourcesError)) yield { lines: restore([], true) };
    throw error;
  }
  yield { lines: restore([], true) };
}

/** Gunzipped if need be, in whatever encoding and with whatever line ends it was saved. */
async function* savedLines(input: AsyncIterable<Buffer>): AsyncGenerator<Batch> {
  const { head, whole } = await peek(unzipped(input));
  const encoding = encodingOf(head);
  if (encoding.startsWith('utf-32')) throw new Error('it is saved as UTF-32. Save it as UTF-8');
  const decoder = new TextDecoder(encoding);
  let rest = '';
  for await (const chunk of whole) {
    // A CR at the end of a chunk waits for the LF that may follow, or later lines would have the wrong number.
    const lines = (rest + decoder.decode(chunk, { stream: true })).split(/\r{0,2}\n|\r(?!\r?$)/);
    rest = lines.pop() ?? '';
    if (rest.length > MOST_LINE_MIB * 2 ** 20) throw new Error(`a line is longer than ${MOST_LINE_MIB} MiB`);
    yield { lines };
  }
  if (rest.endsWith('\r')) yield { lines: [rest.trimEnd()] };
  else if (rest) yield { lines: [rest], unended: true };
}

/** A stream's bytes, gunzipped if need be. Throws for a binary format that `reader` does not read. */
export async function* unzipped(input: AsyncIterable<Buffer>, reader?: Reader): AsyncGenerator<Buffer> {
  const { head, whole } = await peek(gunzipped(input));
  const refusal = foreignBytes(head, reader);
  if (refusal) throw new Error(refusal);
  yield* whole;
}

async function* gunzipped(input: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const { head, whole } = await peek(input);
  // A failure of either stream shows as an error of the iteration.
  yield* head[0] === 0x1f && head[1] === 0x8b ? pipeline(Readable.from(whole), createGunzip(), () => {}) : whole;
}

async function peek(input: AsyncIterable<Buffer>): Promise<{ head: Buffer; whole: AsyncIterable<Buffer> }> {
  const iterator = input[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < SNIFFED_BYTES) {
    const next = await iterator.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* whole(): AsyncGenerator<Buffer> {
    yield head;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return { head, whole: whole() };
}
