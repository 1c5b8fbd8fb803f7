import fc from 'fast-check';
import t from 'tap';
import { decodeText } from '#parsers/text';

function utf32(text) {
  const points = [...text].map((character) => character.codePointAt(0));
  return Buffer.from(Uint32Array.from(points).buffer);
}

const ENCODINGS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(text, 'utf16le'),
  (text) => Buffer.from(text, 'utf16le').swap16(),
  utf32,
  (text) => utf32(text).swap32(),
];

t.test('every Unicode form and line ending gives the same text, with or without a BOM', async () => {
  const forms = [ENCODINGS, ['', '\uFEFF'], ['\n', '\r\n', '\r']].map((choices) => fc.constantFrom(...choices));
  const property = fc.property(fc.string(), ...forms, (line, encode, bom, end) => {
    const text = `site: Zürich 💾\n${line}\n`;
    return decodeText(encode(bom + text.replaceAll('\n', end))) === text;
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

t.test('bytes that are not UTF-8 are Latin-1, and none are no text', async (t) => {
  t.equal(decodeText(Buffer.from('Zürich', 'latin1')), 'Zürich');
  t.equal(decodeText(Buffer.from('ü\uFFFD')), 'ü\uFFFD');
  t.equal(decodeText(Buffer.concat([Buffer.from('Zürich '), Buffer.of(0xe9)])), 'Zürich é');
  t.equal(decodeText(new Uint8Array()), '');
});

t.test('any bytes give text with no carriage return', async () => {
  const property = fc.property(fc.uint8Array(), (bytes) => !decodeText(bytes).includes('\r'));
  fc.assert(property, { seed: 1 });
});
