// Just enough of a tokenizer to find specifiers, and their exact positions, in each syntax of Sass.

export type StyleSyntax = 'scss' | 'indented' | 'css';

export interface Token {
  type: 'string' | 'url' | 'word' | 'punctuation';
  /** For a string or an unquoted `url()`, the text inside. */
  text: string;
  /** Where `text` starts. */
  start: number;
}

const INTERPOLATION = String.raw`#\{(?:[^{}\n]|\{[^{}\n]*\})*\}`;
const stringIn = (quote: string): string =>
  String.raw`${quote}((?:[^${quote}\\\n#]+|\\[^]|${INTERPOLATION}|#)*)${quote}?`;

const BLOCK_COMMENT = String.raw`/\*[^]*?(?:\*/|$)`;
const COMMENT: Record<StyleSyntax, string> = {
  css: BLOCK_COMMENT,
  scss: `${BLOCK_COMMENT}|//.*`,
  // A comment that starts a line includes the lines that are indented below it.
  indented: String.raw`(?<![^\n])(?<indent>[ \t]*)/[/*].*(?:\n+\k<indent>[ \t].*)*|${BLOCK_COMMENT}|//.*`,
};

function tokenPattern(syntax: StyleSyntax): RegExp {
  const parts = [
    stringIn('"'),
    stringIn("'"),
    String.raw`(url\(\s*)(?!\$)((?:[^\s"'()\\#]|\\.|${INTERPOLATION}|#(?!\{))+)\s*\)`,
    String.raw`([@$]?(?:[\w.\u0080-\uffff-]+|\\.|${INTERPOLATION})+)`,
    COMMENT[syntax],
    syntax === 'indented' ? String.raw`(?<punctuation>[\S\n])` : String.raw`(?<punctuation>\S)`,
  ];
  return new RegExp(parts.join('|'), 'gi');
}

const PATTERNS = {
  scss: tokenPattern('scss'),
  indented: tokenPattern('indented'),
  css: tokenPattern('css'),
};

/** Without comments and spaces. In the indented syntax, the end of a line is a token. */
export function tokensOf(source: string, syntax: StyleSyntax): Token[] {
  const tokens: Token[] = [];
  const pattern = PATTERNS[syntax];
  for (let match; (match = pattern.exec(source));) {
    const { 1: double, 2: single, 3: opening, 4: url, 5: word, index } = match;
    const [string, punctuation] = [double ?? single, match.at(-1)];
    if (word) tokens.push({ type: 'word', text: word, start: index });
    else if (punctuation) tokens.push({ type: 'punctuation', text: punctuation, start: index });
    else if (url) tokens.push({ type: 'url', text: url, start: index + opening!.length });
    else if (string !== undefined) tokens.push({ type: 'string', text: string, start: index + 1 });
  }
  return tokens;
}

export function isPunctuation(token: Token | undefined, characters: string): boolean {
  return token?.type === 'punctuation' && characters.includes(token.text);
}

/** The comma-separated items from `start` up to the end of the rule, or of the open parenthesis. */
export function itemsFrom(tokens: Token[], start: number): Token[][] {
  const items: Token[][] = [[]];
  for (let index = start, depth = 0, token; (token = tokens[index]); index++) {
    const item = items.at(-1)!;
    if (isPunctuation(token, '\n') && (depth > 0 || item.length === 0)) continue;
    if (isPunctuation(token, ';{}\n')) break;
    if (isPunctuation(token, '(')) depth++;
    if (isPunctuation(token, ')') && --depth < 0) break;
    if (isPunctuation(token, ',') && depth === 0) items.push([]);
    else item.push(token);
  }
  return items;
}

export function unescaped(text: string): string {
  return text.replace(/\\(?:([\da-f]{1,6})\s?|\n|(.))/gi, (_, hex?: string, character?: string) =>
    hex ? String.fromCodePoint(Math.min(parseInt(hex, 16), 0x10ffff)) : (character ?? ''),
  );
}
