// Writes `exports` and declarations into a `package.json` without changing any other byte of the file.

import fs from 'node:fs';
import path from 'node:path';
import type { ExportsMap } from '../../core/declarations/exports';
import { MANIFEST, parseManifest, type PackageRoot } from '../../core/declarations/manifest';
import { isRecord } from '../../core/model/arguments';
import { getOwn } from '../../core/model/collections';
import { isFile, realPath } from '../../fs/disk';
import { spliceBytes, type Edit } from '../../fs/splice';
import { decodeText } from '../../fs/text';
import type { Rewrite } from '../../fs/transaction/change';

/** Something in the `package.json` prevents roux from writing its `exports`. */
export class ExportsError extends Error {
  constructor({ folder }: PackageRoot, cause: string) {
    super(`Cannot write "exports" in ${path.join(folder, MANIFEST)}: ${cause}.`);
  }
}

/** A parsed `package.json` and its bytes, which a transaction uses to detect concurrent edits. */
export interface ManifestFile extends PackageRoot {
  /** The real path. */
  file: string;
  bytes: Buffer;
}

export function readManifestFile(folder: string): ManifestFile | undefined {
  const file = realPath(path.resolve(folder, MANIFEST));
  if (!isFile(file)) return undefined;
  const bytes = fs.readFileSync(file);
  return { folder, manifest: parseManifest(bytes, file), file, bytes };
}

export function manifestRewrite(pkg: ManifestFile, map: ExportsMap): Rewrite {
  const { file, bytes } = pkg;
  const edit = editFor(pkg, map);
  const after =
    spliceBytes(bytes, [edit]) ?? spliceBytes(bytes, [{ ...edit, text: toAscii(edit.text) }]);
  if (after) return { file, before: bytes, after };
  throw new ExportsError(pkg, "the file's encoding cannot be preserved. Save it as UTF-8");
}

/** The bytes of a `package.json`, with those of `fields` added that it lacks. No value is replaced. */
export function withMissingFields(
  { file, bytes: before, manifest }: ManifestFile,
  fields: object,
): Buffer {
  const { modify } = require('jsonc-parser') as typeof import('jsonc-parser');
  const [, indent = '  '] = /^([ \t]+)"/m.exec(decodeText(before)) ?? [];
  const formattingOptions = { insertSpaces: indent[0] === ' ', tabSize: indent.length };
  let bytes: Buffer | undefined = before;
  for (const [keys, value] of missingFields(manifest, fields)) {
    const edits = modify(decodeText(bytes), keys, value, { formattingOptions }).map(
      ({ offset, length, content }) => ({ start: offset, end: offset + length, text: content }),
    );
    bytes = spliceBytes(bytes, edits);
    if (!bytes) throw new Error(`The encoding of ${file} cannot be preserved. Save it as UTF-8.`);
  }
  return bytes;
}

function missingFields(
  present: Readonly<Record<string, unknown>>,
  fields: object,
): [string[], unknown][] {
  return Object.entries(fields).flatMap(([key, value]): [string[], unknown][] => {
    const old = getOwn(present, key);
    if (old === undefined) return [[[key], value]];
    if (!isRecord(old) || !isRecord(value)) return [];
    return missingFields(old, value).map(([keys, each]) => [[key, ...keys], each]);
  });
}

function editFor(pkg: ManifestFile, map: ExportsMap): Edit {
  const { parseTree } = require('jsonc-parser') as typeof import('jsonc-parser');
  const text = decodeText(pkg.bytes);
  const top = parseTree(text);
  if (top?.type !== 'object') throw new ExportsError(pkg, 'the file is not a JSON object');
  const properties = top.children!;
  const [found, duplicate] = properties.filter(({ children }) => children![0]!.value === 'exports');
  const old = found?.children![1];
  const keys = old?.type === 'object' ? old.children!.map((each) => each.children![0]!) : [];
  if (duplicate || new Set(keys.map(({ value }) => value as string)).size < keys.length) {
    throw new ExportsError(pkg, 'the field or one of its keys is duplicated');
  }

  const last = properties.at(-1);
  const before = last ? text.slice(0, (found ?? last).offset) : '\n  ';
  const [, lineEnd = '', indent = ''] = /(\r\n|\n|\r)([ \t]*)$/.exec(before) ?? [];
  const json = JSON.stringify(map, null, indent).replaceAll('\n', lineEnd + indent);
  if (old) return { start: old.offset, end: old.offset + old.length, text: json };

  const end = last ? last.offset + last.length : top.offset + 1;
  const property = `${lineEnd}${indent}"exports":${lineEnd && ' '}${json}`;
  return { start: end, end, text: last ? `,${property}` : property + lineEnd };
}

function toAscii(json: string): string {
  return json.replace(
    /[\u0080-\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
