// Applies text edits to the bytes of a file, whatever its encoding.

import { decodeText, encodingOf, type Encoding } from './text';

/** Replaces `decodeText(bytes).slice(start, end)` with `text`. */
export interface Edit {
  start: number;
  end: number;
  text: string;
}

export function spliceText(text: string, edits: readonly Edit[]): string {
  const pieces = edits.map(
    (edit, index) => text.slice(edits[index - 1]?.end, edit.start) + edit.text,
  );
  return pieces.join('') + text.slice(edits.at(-1)?.end);
}

/**
 * Applies edits, which must be sorted and must not overlap. All other bytes are preserved,
 * including a byte-order mark and invalid bytes. Returns `undefined` if the encoding cannot
 * represent the new text.
 */
export function spliceBytes(bytes: Buffer, edits: readonly Edit[]): Buffer | undefined {
  const encoding = encodingOf(bytes);
  const text = decodeText(bytes, encoding);
  const bom = encode('\uFEFF', encoding);
  let byteOffset = 0;
  let textOffset = 0;
  const nextBytesAre = (expected: Buffer): boolean =>
    expected.equals(bytes.subarray(byteOffset, byteOffset + expected.length));

  /** Advances to the text offset `end`, and returns its byte offset. */
  function advanceTo(end: number): number {
    const skipped = text.slice(textOffset, end);
    textOffset = end;
    if (encoding !== 'mixed') return (byteOffset += encode(skipped, encoding).length);
    for (const character of skipped) {
      byteOffset += nextBytesAre(Buffer.from(character)) ? Buffer.byteLength(character) : 1;
    }
    return byteOffset;
  }

  while (encoding !== 'windows-1252' && nextBytesAre(bom)) byteOffset += bom.length;
  const pieces: Buffer[] = [];
  let copiedUpTo = 0;
  for (const edit of edits) {
    pieces.push(bytes.subarray(copiedUpTo, advanceTo(edit.start)), encode(edit.text, encoding));
    copiedUpTo = advanceTo(edit.end);
  }
  const edited = Buffer.concat([...pieces, bytes.subarray(copiedUpTo)]);
  return decodeText(edited, encoding) === spliceText(text, edits) ? edited : undefined;
}

function encode(text: string, encoding: Encoding): Buffer {
  switch (encoding) {
    case 'utf-8':
    case 'mixed':
      return Buffer.from(text);
    case 'windows-1252':
      return Buffer.from(text, 'latin1');
    case 'utf-16le':
      return Buffer.from(text, 'utf16le');
    case 'utf-16be':
      return Buffer.from(text, 'utf16le').swap16();
    case 'utf-32le':
      return Buffer.from(Uint32Array.from(text, (each) => each.codePointAt(0)!).buffer);
    case 'utf-32be':
      return encode(text, 'utf-32le').swap32();
  }
}
