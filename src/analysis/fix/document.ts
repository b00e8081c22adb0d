import fs from 'node:fs';
import path from 'node:path';
import { contains } from '../../fs/disk';
import { spliceBytes, type Edit } from '../../fs/splice';
import { decodeText } from '../../fs/text';
import type { Rewrite } from '../../fs/transaction/change';
import { withLineFeeds, type Reference } from '../../languages/reference';
import { requestOf, type SourceFile } from '../graph/link';

/**
 * Whether roux may write a file. Both paths are real, so no symbolic link can lead out of the package.
 * An installed package is never written, even if it is the pantry itself.
 */
export function isWritable(file: string, packageFolder: string): boolean {
  return contains(packageFolder, file) && !file.split(path.sep).includes('node_modules');
}

/** A file to edit. Offsets refer to `text`, as a scanner's do. */
export class Document {
  /** With every line ending converted to `\n`. */
  readonly text: string;
  readonly #decoded: string;
  #references?: Reference[];

  constructor(
    readonly file: string,
    readonly bytes: Buffer = fs.readFileSync(file),
  ) {
    this.#decoded = decodeText(bytes);
    this.text = withLineFeeds(this.#decoded);
  }

  /** The edits that give one of the file's references a new path. The first replaces the specifier. */
  rename(reference: Reference, newPath: string, source: SourceFile): Edit[] {
    this.#expectUnchanged(reference, source);
    const { path, suffix } = requestOf(reference, source)!;
    return source.language!.rename(reference, { path, newPath, suffix }, this.text);
  }

  /** The file was scanned before it was read here, so an editor may have saved it in between. */
  #expectUnchanged(reference: Reference, { language }: SourceFile): void {
    const { specifier, kind, span, closingSpan = span } = reference;
    if ([span, closingSpan].every((each) => this.text.slice(...each) === specifier)) return;
    // A specifier with escapes differs from its text, so the file has to be scanned again.
    this.#references ??= language!.scan(this.text, this.file).references;
    const isSame = (each: Reference): boolean =>
      each.specifier === specifier && each.kind === kind && each.span.join() === span.join();
    if (!this.#references.some(isSame)) {
      throw new Error(`${this.file} was changed while roux read it. Try again.`);
    }
  }

  /** Computes the new content, and does not write it. */
  rewrite(edits: readonly Edit[]): Rewrite {
    const { file, bytes: before } = this;
    const offsetOf = offsetFinder(this.#decoded);
    const exact = edits
      .map((edit) => narrowed(edit, this.text))
      .sort((a, b) => a.start - b.start)
      .map(({ start, end, text }) => ({ start: offsetOf(start), end: offsetOf(end), text }));
    const after = spliceBytes(before, exact);
    if (!after) throw new Error(`The encoding of ${file} cannot be kept. Save it as UTF-8.`);
    return { file, before, after };
  }
}

/** Shrinks an edit to what differs, so that a character which roux cannot encode is left alone. */
function narrowed({ start, end, text }: Edit, whole: string): Edit {
  let [from, to] = [0, text.length];
  while (start < end && from < to && whole[start] === text[from])
    [start, from] = [start + 1, from + 1];
  while (start < end && from < to && whole[end - 1] === text[to - 1]) [end, to] = [end - 1, to - 1];
  return { start, end, text: text.slice(from, to) };
}

/** Converts offsets in `text` to offsets in the original, with its `\r\n`. They must be ascending. */
function offsetFinder(decoded: string): (offset: number) => number {
  let passed = 0;
  let next = decoded.indexOf('\r\n');
  return (offset) => {
    for (; next !== -1 && next < offset + passed; passed++)
      next = decoded.indexOf('\r\n', next + 2);
    return offset + passed;
  };
}
