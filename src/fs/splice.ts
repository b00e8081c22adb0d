import { decodeText, encodingOf, type Encoding } from './text';

/** `text` takes the place of `decodeText(bytes).slice(start, end)`. */
export interface Edit {
  start: number;
  end: number;
  text: string;
}

/** The text with its edits, which are in order and do not overlap. */
export function spliceText(text: string, edits: readonly Edit[]): string {
  const pieces = edits.map((edit, at) => text.slice(edits[at - 1]?.end, edit.start) + edit.text);
  return pieces.join('') + text.slice(edits.at(-1)?.end);
}

/**
 * A file's bytes with the same edits. No other byte changes, so the encoding, the byte-order mark
 * and even a stray byte stay. None, if the encoding cannot hold the new text.
 */
export function spliceBytes(bytes: Buffer, edits: readonly Edit[]): Buffer | undefined {
  const encoding = encodingOf(bytes);
  const text = decodeText(bytes, encoding);
  const mark = encode('\uFEFF', encoding);
  let position = 0;
  let offset = 0;
  const isNext = (wanted: Buffer): boolean =>
    wanted.equals(bytes.subarray(position, position + wanted.length));

  /** Where in the bytes the character at `end` starts. */
  function advanceTo(end: number): number {
    const passed = text.slice(offset, end);
    offset = end;
    if (encoding !== 'mixed') return (position += encode(passed, encoding).length);
    for (const character of passed) {
      position += isNext(Buffer.from(character)) ? Buffer.byteLength(character) : 1;
    }
    return position;
  }

  while (encoding !== 'windows-1252' && isNext(mark)) position += mark.length;
  const pieces: Buffer[] = [];
  let kept = 0;
  for (const edit of edits) {
    pieces.push(bytes.subarray(kept, advanceTo(edit.start)), encode(edit.text, encoding));
    kept = advanceTo(edit.end);
  }
  const edited = Buffer.concat([...pieces, bytes.subarray(kept)]);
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
