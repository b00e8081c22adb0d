import type { Document, LineCounter, Node, Scalar } from 'yaml';

/** The front matter keys that roux reads. It ignores all others. */
export interface Fields {
  title?: string;
  status?: string;
  order?: number;
  /** The catalog has a page for it, but does not list it. */
  hidden?: boolean;
  /** A Markdown file in the ingredient that has the rest of its docs, and where it is named. */
  docs?: { filename: string; line: number; column: number };
  /** The description of each of the template's parameters, which may be empty. */
  parameters?: ReadonlyMap<string, string>;
  /** Not validated. Only `roux test` uses it, so no other command may object to its value. */
  axe?: unknown;
}

/** Lines and columns count from 1, in the whole file. */
export interface FrontMatterError {
  message: string;
  line: number;
  column: number;
}

export interface FrontMatter {
  fields: Fields;
  /** The first error, if there is any. */
  error?: FrontMatterError;
  /** The Markdown with `\n` line ends. Empty lines replace the front matter, to keep line numbers. */
  body: string;
}

const FENCED = /^(---|\+\+\+)[ \t]*(\n[^]*?)?\n(?:\1|\.\.\.)[ \t]*(?=\n|$)/;
const OPENS_WITH_KEY = /^\n(?:#.*\n)*["']?[\w-]+["']?[ \t]*:(?:\s|$)/;
const KNOWN_KEY = /^(?:title|status|order|docs|hidden|parameters|axe)[ \t]*:/m;
const UNCLOSED = /^---[ \t]*\n(?:title|status|order|docs|parameters)[ \t]*:/;

const MAX_LENGTH = 100_000;

export function readFrontMatter(markdown: string): FrontMatter {
  const text = markdown.replace(/\r\n?/g, '\n');
  const [whole, fence, inside = ''] = FENCED.exec(text) ?? [];
  if (!whole) {
    const error = UNCLOSED.test(text) ? errorAt('no line of "---" ends it') : undefined;
    return { fields: {}, error, body: text };
  }
  const body = whole.replace(/[^\n]+/g, '') + text.slice(whole.length);
  // TOML front matter is skipped, and so is prose between two horizontal rules.
  const isYaml = fence === '---' && (OPENS_WITH_KEY.test(inside) || KNOWN_KEY.test(inside));
  return { ...(isYaml ? readYaml(inside) : { fields: {} }), body };
}

/** `source` starts with the line break after `---`, so its line numbers match the file's. */
function readYaml(source: string): Omit<FrontMatter, 'body'> {
  if (source.length > MAX_LENGTH) {
    return { fields: {}, error: errorAt('it is longer than 100,000 characters') };
  }
  const { isMap, isScalar, isAlias, LineCounter, parseDocument } =
    require('yaml') as typeof import('yaml');
  const lineCounter = new LineCounter();
  const document = parseDocument(source, { lineCounter, prettyErrors: false });
  const [invalid] = document.errors;
  if (invalid) return { fields: {}, error: errorAt(invalid.message, lineCounter, invalid.pos[0]) };
  if (!isMap(document.contents)) {
    return { fields: {}, error: errorAt('write "key: value" on each line', lineCounter, 1) };
  }

  const fields: Fields = {};
  let error: FrontMatterError | undefined;
  for (const key of ['title', 'status', 'order'] as const) {
    const written = document.get(key, true) as Node | undefined;
    const node = isAlias(written) ? written.resolve(document) : written;
    if (!node || (isScalar(node) && node.value === null)) continue;
    const text = isScalar(node) ? textOf(node) : undefined;
    if (text === '') continue;
    if (key !== 'order' && text) fields[key] = text;
    else if (Number.isFinite(Number(text))) fields.order = Number(text);
    else {
      const expected = key === 'order' ? 'a number' : 'text; put it in quotes';
      error ??= errorAt(`"${key}" has to be ${expected}`, lineCounter, written!.range![0]);
    }
  }
  if (document.get('hidden') === true) fields.hidden = true;
  const axe = document.get('axe', true) as Node | undefined;
  if (axe) fields.axe = axe.toJSON();
  const docs = document.get('docs', true);
  // Some pantries keep a URL or other data of their own under this key.
  if (isScalar(docs) && typeof docs.value === 'string' && !/^\s*$|^\w{2,}:/.test(docs.value)) {
    const { line, col: column } = lineCounter.linePos(docs.range![0]);
    fields.docs = { filename: docs.value.trim(), line, column };
  }
  const { parameters, invalidNode } = parametersIn(document);
  if (parameters) fields.parameters = parameters;
  if (invalidNode) {
    const expected = '"parameters" has to give each name a description, as in "label: The text"';
    error ??= errorAt(expected, lineCounter, invalidNode.range![0]);
  }
  return { fields, error };
}

function parametersIn(document: Document): Pick<Fields, 'parameters'> & { invalidNode?: Node } {
  const { isAlias, isMap, isScalar } = require('yaml') as typeof import('yaml');
  const resolved = (node: unknown): unknown => (isAlias(node) ? node.resolve(document) : node);
  const isEmpty = (node: unknown): boolean => !node || (isScalar(node) && node.value === null);
  const map = resolved(document.get('parameters', true));
  if (!isMap(map)) return isEmpty(map) ? {} : { invalidNode: map as Node };
  const parameters = new Map<string, string>();
  let invalidNode: Node | undefined;
  for (const { key, value: written } of map.items) {
    const value = resolved(written);
    if (!isScalar(key) || !(isEmpty(value) || isScalar(value)))
      invalidNode ??= (written ?? map) as Node;
    else parameters.set(key.source!, isEmpty(value) ? '' : textOf(value as Scalar));
  }
  return { parameters, invalidNode };
}

/** As it is written, on one line, so that `status: 1.10` does not become 1.1. */
function textOf({ source }: Scalar): string {
  return source!.replace(/\s+/g, ' ').trim();
}

function errorAt(cause: string, lines?: LineCounter, offset = 0): FrontMatterError {
  const { line, col: column } = lines?.linePos(offset) ?? { line: 1, col: 1 };
  return { message: `The front matter cannot be read: ${cause}.`, line, column };
}
