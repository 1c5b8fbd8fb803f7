import { isUtf8 } from 'node:buffer';

/** A file's text however it was saved: any Unicode form with or without a BOM, else Latin-1. Lines end in LF. */
export function decodeText(bytes: Uint8Array): string {
  return decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength))
    .replace(/^\uFEFF+/, '')
    .replace(/\r+\n|\r/g, '\n');
}

function decode(bytes: Buffer): string {
  const head = bytes.toString('hex', 0, 4);
  if (head === 'fffe0000') return utf32(bytes, 'readUInt32LE');
  if (head === '0000feff') return utf32(bytes, 'readUInt32BE');
  if (head.startsWith('fffe')) return bytes.toString('utf16le');
  if (head.startsWith('feff')) return utf16be(bytes);

  // With no BOM, wide text shows by where the zero bytes of its ASCII characters fall.
  const zeros = [0, 1, 2, 3].map((offset) => (mostlyZero(bytes, offset) ? '0' : 'x')).join('');
  if (zeros === 'x000') return utf32(bytes, 'readUInt32LE');
  if (zeros === '000x') return utf32(bytes, 'readUInt32BE');
  if (zeros === 'x0x0') return bytes.toString('utf16le');
  if (zeros === '0x0x') return utf16be(bytes);

  if (isUtf8(bytes)) return bytes.toString('utf8');
  // Run by run, so that one stray byte does not garble the UTF-8 in the rest of a file.
  return bytes.toString('latin1').replace(/^\xEF\xBB\xBF|[\x80-\xFF]+/g, (run) => {
    const raw = Buffer.from(run, 'latin1');
    return isUtf8(raw) ? raw.toString('utf8') : run;
  });
}

function mostlyZero(bytes: Buffer, offset: number): boolean {
  let balance = 0;
  for (let at = offset; at < Math.min(bytes.length, 4096); at += 4) balance += bytes[at] === 0 ? 1 : -1;
  return balance > 0;
}

function utf16be(bytes: Buffer): string {
  const copy = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
  return copy.swap16().toString('utf16le');
}

function utf32(bytes: Buffer, read: 'readUInt32LE' | 'readUInt32BE'): string {
  let text = '';
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const point = bytes[read](at);
    text += point > 0x10ffff ? '\uFFFD' : String.fromCodePoint(point);
  }
  return text;
}
