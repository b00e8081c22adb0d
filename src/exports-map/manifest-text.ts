// Sets `exports` in a `package.json`, and leaves every other byte of it as it was.

import { isUtf8 } from 'node:buffer';
import { isDeepStrictEqual } from 'node:util';
import { decodeText } from '../io/text';
import type { ExportsMap } from './layout';
import { UnmappableError } from './plan';

interface Codec {
  decode(bytes: Buffer): string;
  encode(text: string): Buffer;
}

const codecOf = (encoding: BufferEncoding): Codec => ({
  decode: (bytes) => bytes.toString(encoding),
  encode: (text) => Buffer.from(text, encoding),
});

const UTF_16_BE: Codec = {
  decode: (bytes) => Buffer.from(bytes).swap16().toString('utf16le'),
  encode: (text) => Buffer.from(text, 'utf16le').swap16(),
};

/** One that gives the same bytes back. Latin-1 does so for any code page. */
function codecFor(bytes: Buffer): Codec {
  const zeroAt = bytes.length % 2 === 0 ? bytes.indexOf(0) : -1;
  if (zeroAt !== -1) return zeroAt % 2 === 0 ? UTF_16_BE : codecOf('utf16le');
  return codecOf(isUtf8(bytes) ? 'utf8' : 'latin1');
}

/** The new bytes of the `package.json` in `folder`, from its old ones. */
export function withExports(bytes: Buffer, map: ExportsMap, folder: string): Buffer {
  const codec = codecFor(bytes);
  const escape = isUtf8(bytes) ? (json: string): string => json : toAscii;
  const edited = codec.encode(splice(codec.decode(bytes), map, escape, folder));
  if (!isDeepStrictEqual(parsed(edited), { ...parsed(bytes), exports: map })) {
    throw new UnmappableError(folder, 'its encoding cannot be kept. Save it as UTF-8');
  }
  return edited;
}

function splice(
  text: string,
  map: ExportsMap,
  escape: (json: string) => string,
  folder: string,
): string {
  const { parseTree } = require('jsonc-parser') as typeof import('jsonc-parser');
  const top = parseTree(text);
  if (top?.type !== 'object') throw new UnmappableError(folder, 'the file holds no JSON object');
  const properties = top.children!;
  const [found, twin] = properties.filter(({ children }) => children![0]!.value === 'exports');
  const old = found?.children![1];
  const keys = old?.type === 'object' ? old.children!.map((each) => each.children![0]!) : [];
  if (twin || new Set(keys.map(({ value }) => value as string)).size < keys.length) {
    throw new UnmappableError(folder, 'it is there twice, or has a key twice');
  }

  const last = properties.at(-1);
  const before = last ? text.slice(0, (found ?? last).offset) : '\n  ';
  const [, lineEnd = '', indent = ''] = /(\r\n|\n|\r)([ \t]*)$/.exec(before) ?? [];
  const json = escape(JSON.stringify(map, null, indent)).replaceAll('\n', lineEnd + indent);
  if (old) return text.slice(0, old.offset) + json + text.slice(old.offset + old.length);

  const at = last ? last.offset + last.length : top.offset + 1;
  const property = `${lineEnd}${indent}"exports":${lineEnd && ' '}${json}`;
  return text.slice(0, at) + (last ? `,${property}` : property + lineEnd) + text.slice(at);
}

function toAscii(json: string): string {
  return json.replace(
    /[\u0080-\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function parsed(bytes: Buffer): object | undefined {
  try {
    return JSON.parse(decodeText(bytes)) as object;
  } catch {
    return undefined;
  }
}
