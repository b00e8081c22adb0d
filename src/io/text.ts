import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';

/** Reads a file in any encoding that editors and shells save: see `decode`. */
export function readText(file: string): string {
  return decodeText(fs.readFileSync(file));
}

export function decodeText(bytes: Buffer): string {
  return decode(bytes).replace(/^\uFEFF+/, '');
}

/** UTF-8, UTF-16 or UTF-32, with or without a byte-order mark; failing those, Windows-1252. */
function decode(bytes: Buffer): string {
  if (bytes.length % 4 === 0 && bytes.length > 0) {
    if (startsWide(bytes.readUInt32LE())) return decodeUtf32(bytes, (at) => bytes.readUInt32LE(at));
    if (startsWide(bytes.readUInt32BE())) return decodeUtf32(bytes, (at) => bytes.readUInt32BE(at));
  }
  if (bytes.length >= 2) {
    if (startsWide(bytes.readUInt16LE())) return new TextDecoder('utf-16le').decode(bytes);
    if (startsWide(bytes.readUInt16BE())) return new TextDecoder('utf-16be').decode(bytes);
  }
  if (isUtf8(bytes) || bytes.toString('hex', 0, 3) === 'efbbbf') return bytes.toString();
  // Without `stream`, some Node releases decode this as Latin-1 and lose the curly quotes.
  return new TextDecoder('windows-1252').decode(bytes, { stream: true });
}

/** Whether a wide first character is a byte-order mark, or Latin-1 padded with zero bytes. */
function startsWide(character: number): boolean {
  return character === 0xfeff || (character > 0 && character < 0x100);
}

function decodeUtf32(bytes: Buffer, read: (offset: number) => number): string {
  let text = '';
  for (let offset = 0; offset < bytes.length; offset += 4) {
    const codePoint = read(offset);
    text += codePoint > 0x10ffff ? '\uFFFD' : String.fromCodePoint(codePoint);
  }
  return text;
}
