// Reads text files in the encodings that editors and shells commonly save.

import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import { TextDecoder } from 'node:util';

/** `mixed` is UTF-8 with some invalid bytes, which are decoded as Windows-1252. */
export type Encoding =
  'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be' | 'windows-1252' | 'mixed';

/** In bytes decoded as Latin-1: one multi-byte UTF-8 character, or else one invalid byte. */
const NON_ASCII =
  /(?:[\xc2-\xdf]|\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf])[\x80-\xbf]|[\x80-\xff]/g;

/** Windows-1252 text that is also valid UTF-8: a letter and punctuation, such as `É”`. */
const ACCIDENTAL_UTF8 = /^[\xc4-\xdf][\x85\x92-\x94\x99\xa0\xab\xae\xbb]$/;

/** Reads a text file, detecting its encoding. */
export function readText(file: string): string {
  return decodeText(fs.readFileSync(file));
}

/** Decodes the bytes, and removes any byte-order mark. */
export function decodeText(bytes: Buffer, encoding = encodingOf(bytes)): string {
  return decode(bytes, encoding).replace(/^\uFEFF+/, '');
}

/** Detects UTF-8, UTF-16 or UTF-32, even without a byte-order mark, or else Windows-1252. */
export function encodingOf(bytes: Buffer): Encoding {
  if (bytes.length % 4 === 0 && bytes.length > 0) {
    if (isLikelyFirstCharacter(bytes.readUInt32LE())) return 'utf-32le';
    if (isLikelyFirstCharacter(bytes.readUInt32BE())) return 'utf-32be';
  }
  if (bytes.length >= 2) {
    if (isLikelyFirstCharacter(bytes.readUInt16LE())) return 'utf-16le';
    if (isLikelyFirstCharacter(bytes.readUInt16BE())) return 'utf-16be';
  }
  if (isUtf8(bytes)) return 'utf-8';
  return bytes.toString('hex', 0, 3) === 'efbbbf' || isMostlyUtf8(bytes) ? 'mixed' : 'windows-1252';
}

/** Whether a first UTF-16 or UTF-32 code unit is a byte-order mark or a Latin-1 character. */
function isLikelyFirstCharacter(character: number): boolean {
  return character === 0xfeff || (character > 0 && character < 0x100);
}

function isMostlyUtf8(bytes: Buffer): boolean {
  let score = 0;
  for (const [match] of bytes.toString('latin1').matchAll(NON_ASCII)) {
    if (match.length === 1) score--;
    else if (!ACCIDENTAL_UTF8.test(match)) score += match.length;
  }
  return score >= 0;
}

function decode(bytes: Buffer, encoding: Encoding): string {
  switch (encoding) {
    case 'utf-8':
      return bytes.toString();
    case 'utf-32le':
      return decodeUtf32(bytes, (offset) => bytes.readUInt32LE(offset));
    case 'utf-32be':
      return decodeUtf32(bytes, (offset) => bytes.readUInt32BE(offset));
    case 'mixed':
      return bytes
        .toString('latin1')
        .replace(NON_ASCII, (match) =>
          decode(Buffer.from(match, 'latin1'), match.length > 1 ? 'utf-8' : 'windows-1252'),
        );
    default:
      // Without `stream`, some Node releases decode Windows-1252 as Latin-1 and lose curly quotes.
      return new TextDecoder(encoding).decode(bytes, { stream: encoding === 'windows-1252' });
  }
}

function decodeUtf32(bytes: Buffer, read: (offset: number) => number): string {
  let text = '';
  for (let offset = 0; offset < bytes.length; offset += 4) {
    const codePoint = read(offset);
    text += codePoint > 0x10ffff ? '\uFFFD' : String.fromCodePoint(codePoint);
  }
  return text;
}
