import once from 'lodash/once';
import type { Container, CssSyntaxError } from 'postcss';
import {
  MAX_DEPTH,
  nestedTooDeeply,
  positionFinder,
  ScanError,
  type Position,
  type Reference,
  type ReferenceKind,
  type Scan,
} from '../reference';
import {
  isPunctuation,
  itemsFrom,
  tokensOf,
  unescaped,
  type StyleSyntax,
  type Token,
} from './tokens';

/** Sass leaves an import as plain CSS if it is remote or a `.css` file. */
const PLAIN_CSS = /^(https?:)?\/\/|\.css$/;

export function scanStyles(text: string, file: string): Scan {
  const syntax = file.endsWith('.css') ? 'css' : file.endsWith('.sass') ? 'indented' : 'scss';
  const error = syntax === 'indented' ? undefined : syntaxErrorIn(text, syntax);
  // Bundlers accept malformed CSS, so its references still count.
  if (error && syntax === 'scss') throw error;
  const mayRefer = /@(use|forward|import)|url\(|image-set|composes|\.\.\//i.test(text);
  const tokens = mayRefer ? tokensOf(text, syntax) : [];
  return Object.assign(new StyleScanner(tokens, syntax, positionFinder(text)).scan(), { error });
}

class StyleScanner {
  readonly #found: Scan = { references: [], computed: [] };
  readonly #taken = new Set<Token>();
  /** What `load-css` is called, after each `@use "sass:meta"`. */
  readonly #loadCssNames = new Set<string>();

  constructor(
    private readonly tokens: Token[],
    private readonly syntax: StyleSyntax,
    private readonly positionAt: (offset: number) => Position,
  ) {}

  scan(): Scan {
    this.tokens.forEach((token, index) => {
      if (token.type === 'word') this.#visitWord(token, index + 1);
      else if (token.type === 'url') this.#add('url', token);
      // A variable or an argument may carry it to a `url()`.
      else if (token.text.startsWith('../')) this.#addComputed('url', token);
    });
    return this.#found;
  }

  #visitWord(word: Token, next: number): void {
    const { tokens, syntax } = this;
    const isCall = isPunctuation(tokens[next], '(');
    if (word.text === '@use' || word.text === '@forward') {
      if (syntax !== 'css') this.#visitModuleRule(word, next);
    } else if (word.text === '@import') {
      this.#visitImport(word, next);
    } else if (isCall && word.text.toLowerCase() === 'url') {
      this.#addExpression('url', itemsFrom(tokens, next + 1)[0]!);
    } else if (isCall && /^(-webkit-)?image-set$/i.test(word.text)) {
      for (const [image] of itemsFrom(tokens, next + 1)) {
        if (image?.type === 'string') this.#add('url', image);
      }
    } else if (isCall && this.#loadCssNames.has(word.text.replace(/load_css$/, 'load-css'))) {
      const args = itemsFrom(tokens, next + 1);
      const named = args.find(([name]) => name?.text === '$url')?.slice(2);
      this.#addExpression('load-css', named ?? args[0]!);
    } else if (word.text === 'composes' && isPunctuation(tokens[next], ':')) {
      const [from, name] = itemsFrom(tokens, next)[0]!.slice(-2);
      if (from?.text === 'from' && name?.type === 'string') this.#add('css-import', name);
    }
  }

  #visitModuleRule(rule: Token, next: number): void {
    const [url, clause, namespace] = itemsFrom(this.tokens, next)[0]!;
    this.#expectEnd(rule, next, /^(as|with|show|hide)$/.test(clause?.text ?? 'as'));
    if (url?.type !== 'string') return;
    const alias = clause?.text === 'as' ? namespace?.text : undefined;
    if (url.text === 'sass:meta') {
      this.#loadCssNames.add(alias === '*' ? 'load-css' : `${alias ?? 'meta'}.load-css`);
    }
    if (rule.text === '@forward') this.#add('forward', url);
    else this.#add('use', url, { hasDefaultNamespace: alias === undefined });
  }

  #visitImport(rule: Token, next: number): void {
    if (this.syntax === 'scss') this.#expectEnd(rule, next, true);
    for (const item of itemsFrom(this.tokens, next)) {
      const [first, second, third] = item;
      if (first?.type === 'url') this.#add('css-import', first);
      else if (isPunctuation(second, '(') && third?.type === 'string')
        this.#add('css-import', third);
      else if (first?.type === 'string') this.#addImport(first, second !== undefined);
      else if (first && this.syntax === 'indented') this.#addImport(joined(item), false);
      // The commas that follow a media query are its own.
      if (first?.type === 'string' && second) break;
    }
  }

  #addImport(url: Token, hasQuery: boolean): void {
    const isPlain = hasQuery || this.syntax === 'css' || PLAIN_CSS.test(url.text);
    this.#add(isPlain ? 'css-import' : 'import', url);
  }

  /** PostCSS treats whatever follows a missing semicolon as part of the rule. */
  #expectEnd(rule: Token, next: number, isValidSoFar: boolean): void {
    let end: Token | undefined;
    do end = this.tokens[next++];
    while (
      end &&
      !isPunctuation(end, ';{}\n') &&
      !(end.type === 'word' && end.text.startsWith('@'))
    );
    if (isValidSoFar && (!end || isPunctuation(end, ';}\n'))) return;
    throw new ScanError(
      `Expected ";" at the end of this ${rule.text}`,
      this.positionAt(rule.start),
    );
  }

  #addExpression(kind: ReferenceKind, [first, ...rest]: Token[]): void {
    if (first?.type === 'string' && rest.length === 0) this.#add(kind, first);
    else if (first) this.#addComputed(kind, first);
  }

  #add(kind: ReferenceKind, token: Token, flags?: Partial<Reference>): void {
    const { text, start } = token;
    if (text.includes('#{') && this.syntax !== 'css') return this.#addComputed(kind, token);
    if (!this.#take(token) || /^(sass|data):/.test(text)) return;
    this.#found.references.push({
      specifier: unescaped(text),
      kind,
      isData: kind === 'url',
      ...this.#positionOf(token),
      span: [start, start + text.length],
      ...flags,
    });
  }

  #addComputed(kind: ReferenceKind, token: Token): void {
    if (!this.#take(token)) return;
    const isText = token.type === 'string' || token.type === 'url';
    const prefix = isText ? unescaped(token.text.split('#{')[0]!) : '';
    const folder = kind === 'load-css' && /^[^*?[{\\]*\//.exec(prefix)?.[0];
    const glob = folder ? { pattern: `${folder}*.{scss,sass,css}`, excluded: [] } : undefined;
    this.#found.computed.push({ kind, prefix, glob, ...this.#positionOf(token) });
  }

  /** Returns false if an earlier rule has consumed the token. */
  #take(token: Token): boolean {
    return !this.#taken.has(token) && Boolean(this.#taken.add(token));
  }

  #positionOf({ type, start }: Token): Position {
    return this.positionAt(type === 'string' ? start - 1 : start);
  }
}

/** The indented syntax lets an import go without quotes. */
function joined(item: Token[]): Token {
  return { ...item[0]!, text: item.map(({ text }) => text).join('') };
}

// This stops PostCSS from opening whatever a `sourceMappingURL` comment names.
const OPTIONS = { map: { prev: false } };

const PARSERS = {
  css: once(() => require('postcss') as typeof import('postcss')),
  scss: once(() => require('postcss-scss') as typeof import('postcss-scss')),
};

function syntaxErrorIn(text: string, syntax: 'scss' | 'css'): ScanError | undefined {
  const { parse } = PARSERS[syntax]();
  try {
    return isTooDeep(parse(text, OPTIONS), 0) ? nestedTooDeeply() : undefined;
  } catch (error) {
    if (error instanceof RangeError) return nestedTooDeeply();
    const { reason, message, line = 1, column = 1 } = error as CssSyntaxError;
    return new ScanError(reason ?? message, { line, column });
  }
}

function isTooDeep({ nodes = [] }: Container, depth: number): boolean {
  return depth > MAX_DEPTH || nodes.some((node) => 'nodes' in node && isTooDeep(node, depth + 1));
}
