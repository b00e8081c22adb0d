import fs from 'node:fs';
import { spliceBytes, type Edit } from '../../fs/splice';
import { decodeText } from '../../fs/text';
import { languageOfFile } from '../../core/model/languages';
import { withLineFeeds, type Reference } from '../../languages/reference';
import { scanText } from '../../languages/scan-file';
import type { Rewrite } from '../../fs/transaction/change';

/** A file that is to be edited. Offsets count in `text`, as the scanners' do. */
export class Document {
  /** With every line end made `\n`. */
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

  /** Whether the text has this reference at the same offsets. It is parsed on the first call. */
  has({ request, kind, span }: Reference): boolean {
    const { file, text } = this;
    this.#references ??= scanText(text, file, languageOfFile(file) ?? 'handlebars').references;
    return this.#references.some(
      (each) => each.request === request && each.kind === kind && each.span.join() === span.join(),
    );
  }

  /** Writes nothing yet. */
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

/** Only what differs, so that a character which roux cannot encode may stay. */
function narrowed({ start, end, text }: Edit, whole: string): Edit {
  let [from, to] = [0, text.length];
  while (start < end && from < to && whole[start] === text[from])
    [start, from] = [start + 1, from + 1];
  while (start < end && from < to && whole[end - 1] === text[to - 1]) [end, to] = [end - 1, to - 1];
  return { start, end, text: text.slice(from, to) };
}

/** Counts the carriage returns back in. Offsets have to come in rising order. */
function offsetFinder(decoded: string): (offset: number) => number {
  let passed = 0;
  let next = decoded.indexOf('\r\n');
  return (offset) => {
    for (; next !== -1 && next < offset + passed; passed++)
      next = decoded.indexOf('\r\n', next + 2);
    return offset + passed;
  };
}
