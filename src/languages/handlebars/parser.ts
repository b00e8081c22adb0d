import Handlebars from 'handlebars';
import { isNormalized } from '../../core/model/ingredient-path';
import { MAX_DEPTH, nestedTooDeeply, ScanError, type Position } from '../reference';

/** The parts of the syntax tree that roux reads. Columns count from 0 here. */
export interface TemplateNode {
  type: string;
  loc: { start: Position; end: Position };
  original?: unknown;
  /** Of a path: its segments after any `this` and `../`, the number of `../`, and whether it starts with `@`. */
  parts?: string[];
  depth?: number;
  data?: boolean;
  name?: TemplateNode;
  path?: TemplateNode;
  params?: TemplateNode[];
  hash?: { pairs: (TemplateNode & { key: string; value: TemplateNode })[] };
  escaped?: boolean;
  strip?: { open: boolean; close: boolean };
  program?: Program;
  inverse?: Program;
}

export interface Program {
  body: TemplateNode[];
  blockParams?: string[];
}

/** The parser's lexer, which the published types leave out. */
interface Parser {
  terminals_: Record<number, string>;
  lexer: {
    yylloc: { first_line: number; first_column: number };
    setInput(text: string): void;
    lex(): number | string;
  };
}

const { Parser: parser } = Handlebars as unknown as { Parser: Parser };

export function parseTemplate(text: string): Program {
  if (text.length > MAX_DEPTH * 2) checkDepth(text);
  try {
    return Handlebars.parseWithoutProcessing(text);
  } catch {
    try {
      return Handlebars.parseWithoutProcessing(maskUnnormalizedNames(text));
    } catch (error) {
      throw toScanError(error as Error, text);
    }
  }
}

/** Runs before parsing, since the parser copies its stack at every step and so is quadratic in the depth. */
function checkDepth(text: string): void {
  if (text.split(/\{\{|\(/, MAX_DEPTH + 1).length <= MAX_DEPTH) return;
  // `{{else if}}` nests too, and one end tag closes the whole chain.
  const openings: number[] = [];
  let depth = 0;
  for (const token of tokensOf(text)) {
    if (/^OPEN_(BLOCK|INVERSE|PARTIAL_BLOCK|SEXPR)$/.test(token)) openings.push(depth++);
    else if (token === 'OPEN_INVERSE_CHAIN') depth++;
    else if (token === 'OPEN_ENDBLOCK' || token === 'CLOSE_SEXPR') depth = openings.pop() ?? 0;
    if (depth > MAX_DEPTH) throw nestedTooDeeply(lexerPosition());
  }
}

function* tokensOf(text: string): Generator<string> {
  parser.lexer.setInput(text);
  try {
    for (let token; (token = parser.lexer.lex()) !== 1;) {
      yield typeof token === 'number' ? parser.terminals_[token]! : token;
    }
  } catch {
    // The parser reports the same error.
  }
}

function lexerPosition(): Position {
  const { first_line: line, first_column: column } = parser.lexer.yylloc;
  return { line, column: column + 1 };
}

/**
 * Handlebars refuses `{{> ui/a/../b}}` as bad syntax. Look-alike characters get the name through
 * the parser with all positions unchanged, so that it can be reported as the unnormalized path it is.
 */
function maskUnnormalizedNames(text: string): string {
  return text.replace(
    /(\{\{~?(?:#?>|\/)\s*)([^\s"'[()}~]+)/g,
    (whole, tag: string, name: string) =>
      isNormalized(name.split('/'))
        ? whole
        : tag + name.replaceAll('.', '\u2024').replaceAll('/', '\u2215'),
  );
}

export function unmask(name: string): string {
  return name.replaceAll('\u2024', '.').replaceAll('\u2215', '/');
}

function toScanError(
  error: Error & { lineNumber?: number; column?: number },
  text: string,
): ScanError {
  if (error instanceof RangeError) return nestedTooDeeply();
  if (error.lineNumber) {
    const position = { line: error.lineNumber, column: (error.column ?? 0) + 1 };
    return new ScanError(error.message.replace(/ - \d+:\d+$/, ''), position);
  }
  // Its other errors are a heading, an excerpt, a pointer and, at times, what it expected.
  const [heading = '', , , expectation] = error.message.split('\n');
  const cause = expectation ? `Parse error: ${expectation}` : heading.replace(/ on line \d+/, '');
  const position = lexerPosition();
  const opening = cause.endsWith("got 'EOF'") ? unclosedBlockOf(text) : undefined;
  return new ScanError(
    opening ? `The block that opens on line ${opening.line} is not closed` : cause,
    position,
  );
}

function unclosedBlockOf(text: string): Position | undefined {
  const openings: Position[] = [];
  for (const token of tokensOf(text)) {
    if (/^OPEN_(BLOCK|INVERSE|PARTIAL_BLOCK)$/.test(token)) openings.push(lexerPosition());
    else if (token === 'OPEN_ENDBLOCK') openings.pop();
  }
  return openings.at(-1);
}
