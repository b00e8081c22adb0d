import type { LineCounter, Node } from 'yaml';

/** What the front matter of `ingredient.md` can say. Other keys are for other tools. */
export interface Fields {
  title?: string;
  status?: string;
  order?: number;
}

/** Lines and columns count from 1, in the whole file. */
export interface Fault {
  message: string;
  line: number;
  column: number;
}

export interface FrontMatter {
  fields: Fields;
  /** The first thing that could not be read. */
  fault?: Fault;
  /** The Markdown, with empty lines for the front matter, and every line ended by `\n`. */
  body: string;
}

const FENCED = /^(---|\+\+\+)[ \t]*(\n[^]*?)?\n(?:\1|\.\.\.)[ \t]*(?=\n|$)/;
const OPENS_WITH_KEY = /^\n(?:#.*\n)*["']?[\w-]+["']?[ \t]*:(?:\s|$)/;
const OWN_KEY = /^(?:title|status|order)[ \t]*:/m;
const UNCLOSED = /^---[ \t]*\n(?:title|status|order)[ \t]*:/;

const LONGEST = 100_000;

export function readFrontMatter(markdown: string): FrontMatter {
  const text = markdown.replace(/\r\n?/g, '\n');
  const [whole, fence, inside = ''] = FENCED.exec(text) ?? [];
  if (!whole) {
    const fault = UNCLOSED.test(text) ? faultOf('no line of "---" ends it') : undefined;
    return { fields: {}, fault, body: text };
  }
  const body = whole.replace(/[^\n]+/g, '') + text.slice(whole.length);
  // TOML is passed over, and so is prose between two rules.
  const isYaml = fence === '---' && (OPENS_WITH_KEY.test(inside) || OWN_KEY.test(inside));
  return { ...(isYaml ? readYaml(inside) : { fields: {} }), body };
}

/** `source` starts with the end of the file's first line, so its lines are the file's. */
function readYaml(source: string): Omit<FrontMatter, 'body'> {
  if (source.length > LONGEST) {
    return { fields: {}, fault: faultOf('it is longer than 100,000 characters') };
  }
  const { isMap, isScalar, isAlias, LineCounter, parseDocument } =
    require('yaml') as typeof import('yaml');
  const lineCounter = new LineCounter();
  const document = parseDocument(source, { lineCounter, prettyErrors: false });
  const [error] = document.errors;
  if (error) return { fields: {}, fault: faultOf(error.message, lineCounter, error.pos[0]) };
  if (!isMap(document.contents)) {
    return { fields: {}, fault: faultOf('write "key: value" on each line', lineCounter, 1) };
  }

  const fields: Fields = {};
  let fault: Fault | undefined;
  for (const key of ['title', 'status', 'order'] as const) {
    const written = document.get(key, true) as Node | undefined;
    const node = isAlias(written) ? written.resolve(document) : written;
    if (!node || (isScalar(node) && node.value === null)) continue;
    // As it is written: `status: 1.10` is no number.
    const text = isScalar(node) ? node.source!.replace(/\s+/g, ' ').trim() : undefined;
    if (text === '') continue;
    if (key !== 'order' && text) fields[key] = text;
    else if (Number.isFinite(Number(text))) fields.order = Number(text);
    else {
      const expected = key === 'order' ? 'a number' : 'text; put it in quotes';
      fault ??= faultOf(`"${key}" has to be ${expected}`, lineCounter, written!.range![0]);
    }
  }
  return { fields, fault };
}

function faultOf(cause: string, lines?: LineCounter, offset = 0): Fault {
  const { line, col: column } = lines?.linePos(offset) ?? { line: 1, col: 1 };
  return { message: `The front matter cannot be read: ${cause}.`, line, column };
}
