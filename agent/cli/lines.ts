import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { encodingOf } from '../../parsers/text.js';

/** Far above a smartctl document on one line, which is the longest that any input has. */
const MOST_LINE_MIB = 4;
const SNIFFED_BYTES = 1024;

/** A stream's lines in batches: gunzipped if need be, in whatever encoding and with whatever line ends it was saved. */
export async function* linesOf(input: AsyncIterable<Buffer>): AsyncGenerator<string[]> {
  let { head, whole } = await peek(input);
  if (head[0] === 0x1f && head[1] === 0x8b) {
    // A failure of either stream shows as an error of the iteration below.
    ({ head, whole } = await peek(pipeline(Readable.from(whole), createGunzip(), () => {})));
  }
  const encoding = encodingOf(head);
  if (encoding.startsWith('utf-32')) throw new Error('it is saved as UTF-32. Save it as UTF-8');
  const decoder = new TextDecoder(encoding);
  let rest = '';
  for await (const chunk of whole) {
    const lines = (rest + decoder.decode(chunk, { stream: true })).split(/\r\n?|\n/);
    rest = lines.pop() ?? '';
    if (rest.length > MOST_LINE_MIB * 2 ** 20) throw new Error(`a line is longer than ${MOST_LINE_MIB} MiB`);
    yield lines;
  }
  if (rest) yield [rest];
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
