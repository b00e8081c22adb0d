// Finds where a render fails. twig.js reports no line, and Nunjucks only that of the last function
// call. So a failed render is repeated on copies of its templates that report each tag as it runs.

import { positionFinder, ScanError, withLineFeeds, type Position } from '../reference';
import { PreviewFiles } from './preview-files';
import type { Tag } from './tags';

export const TRACE_FUNCTION = 'rouxTrace';

export interface Location {
  file: string;
  position?: Position;
}

/** Tags that have finished running by the time that the text after them is reached. */
const SELF_CONTAINED = new Set(['', 'include', 'import', 'from', 'do', 'set']);

/** After these, a template returns to the tag that called it. */
const RETURNING = new Set(['endmacro', 'endblock', 'endcall']);

export class TracingFiles extends PreviewFiles {
  /** The original text of each file that was read, in order. */
  readonly sources = new Map<string, string>();
  readonly #locations: Location[] = [];
  /** The self-contained tags that are running, the innermost last. */
  readonly #stack: number[] = [];
  /** Any other tag is running until the next one is reached. */
  #current: number | undefined;
  #interrupted: number | undefined;

  /** The tag that was running when the render failed. */
  get location(): Location | undefined {
    return this.#locations[this.#interrupted ?? this.#current ?? this.#stack.at(-1) ?? -1];
  }

  readonly trace = (event: 'enter' | 'leave' | 'reach' | 'return', id: number): string => {
    if (event === 'leave') {
      // Nunjucks goes on after an error in a template that a macro includes.
      const innermost = this.#current ?? this.#stack.pop();
      if (innermost !== id) this.#interrupted ??= innermost;
    }
    if (event === 'enter') this.#stack.push(id);
    this.#current = event === 'reach' ? id : undefined;
    return '';
  };

  override read(file: string): string {
    if (this.isGenerated(file)) return super.read(file);
    const text = withLineFeeds(super.read(file));
    this.sources.set(file, text);
    try {
      return this.#withTraces(text, file);
    } catch (error) {
      if (error instanceof ScanError) return text;
      throw error;
    }
  }

  #withTraces(text: string, file: string): string {
    const { reader } = this.dialect;
    const positionAt = positionFinder(text);
    let traced = '';
    let previous: Tag | undefined;
    for (const tag of reader.tagsIn(text)) {
      const id = this.#locations.push({ file, position: positionAt(tag.start) }) - 1;
      const source = text.slice(tag.start, tag.end);
      // The traces trim what the tag would, since whitespace can decide a condition.
      const [trimsBefore, trimsAfter] = [source[2] === '-', source.at(-3) === '-'];
      const isSelfContained = SELF_CONTAINED.has(tag.name) && !reader.opensBlock(tag);
      const event = isSelfContained ? 'enter' : RETURNING.has(tag.name) ? 'return' : 'reach';
      traced += text.slice(previous?.end, tag.start);
      // Nothing may come between `switch` and its first `case`.
      if (previous?.name !== 'switch') traced += traceTag(event, id, trimsBefore, false);
      traced += source + (isSelfContained ? traceTag('leave', id, false, trimsAfter) : '');
      previous = tag;
    }
    return `${traced}${text.slice(previous?.end)} ${traceTag('return', 0, false, false)}`;
  }
}

function traceTag(event: string, id: number, trimsBefore: boolean, trimsAfter: boolean): string {
  const call = `${TRACE_FUNCTION}("${event}", ${id})`;
  return `{{${trimsBefore ? '-' : ''} ${call} ${trimsAfter ? '-' : ''}}}`;
}
