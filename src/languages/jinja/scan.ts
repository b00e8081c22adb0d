// Finds the templates and assets that a Nunjucks or Twig template refers to.

import { ASSET_HELPER } from '../../assets/asset-names';
import { getOwn } from '../../core/model/collections';
import { positionFinder, type Reference, type Scan } from '../reference';
import { RENDER_HELPER } from '../render-call';
import type { TagReader, Token } from './tags';

/** An expression that gives the name of a file. */
interface Argument extends Pick<Reference, 'kind' | 'hasFallback' | 'isData' | 'isRender'> {
  tokens: Token[];
}

/** The words that end the template's name in a tag, as in `include "a" with b only`. */
const AFTER_NAME = new Set(['with', 'without', 'only', 'ignore', 'as', 'import']);

/** What separates the values that an expression may have, and its conditions. */
const BRANCHES = new Set([',', 'if', 'else', 'or', '?', ':', '?:', '??']);

export function scanTemplate(text: string, reader: TagReader): Scan {
  const { includeTags, includeFunctions, hasInterpolation } = reader.syntax;
  const functions = { ...includeFunctions, [ASSET_HELPER]: 0, [RENDER_HELPER]: 0 };
  const mayCall = new RegExp(`(${Object.keys(functions).join('|')})\\s*\\(`);
  const positionAt = positionFinder(text);
  const scan: Scan = { references: [], computed: [] };

  for (const tag of reader.tagsIn(text)) {
    const isInclude = includeTags.includes(tag.name);
    if (!isInclude && !mayCall.test(tag.code)) continue;
    const tokens = reader.tokensOf(tag).slice(tag.name ? 1 : 0);
    const position = positionAt(tag.start);
    const found = [
      ...(isInclude ? [tagArgument(tokens)] : []),
      ...callArguments(tokens, functions),
    ];

    for (const { tokens: expression, ...details } of found) {
      const mayHaveArguments = details.isRender ?? tag.name !== 'include';
      for (const [first, next] of valuesOf(expression)) {
        if (!first || first.text === '_self') continue;
        const value = isString(first) ? stringOf(first) : '';
        const interpolation = hasInterpolation && first.text[0] === '"' ? value.indexOf('#{') : -1;
        if (isString(first) && !next && interpolation === -1) {
          const span: Reference['span'] = [first.start + 1, first.start + first.text.length - 1];
          scan.references.push({
            ...details,
            ...position,
            specifier: value,
            span,
            mayHaveArguments,
          });
        } else {
          const joined = next && /[+~]/.test(next.text) ? value : '';
          const prefix = interpolation === -1 ? joined : value.slice(0, interpolation);
          scan.computed.push({ kind: details.kind, ...position, prefix });
        }
      }
    }
  }
  return scan;
}

function tagArgument(tokens: Token[]): Argument {
  const [name, ...rest] = split(tokens, ({ text }) => AFTER_NAME.has(text));
  // Of a list, the first template that exists is used.
  const isList = tokens[0]?.text === '[';
  const hasFallback = isList || rest.some(({ after }) => after === 'ignore');
  return { kind: 'partial', tokens: name!.tokens, hasFallback };
}

function callArguments(tokens: Token[], functions: Record<string, number>): Argument[] {
  return tokens.flatMap(({ text: name }, index): Argument[] => {
    const nameIndex = getOwn(functions, name);
    const isMember = ['.', '|'].includes(tokens[index - 1]?.text ?? '');
    if (nameIndex === undefined || isMember || tokens[index + 1]?.text !== '(') return [];
    const values = splitAtCommas(tokens.slice(index + 2));
    const argument = values[nameIndex];
    if (!argument) return [];
    if (name === ASSET_HELPER) return [{ kind: 'asset', tokens: argument }];
    if (name === RENDER_HELPER) return [{ kind: 'partial', tokens: argument, isRender: true }];

    // `ignore_missing` is the second argument of `source`, and the fourth of `include`.
    const isData = name === 'source';
    const hasFallback =
      argument[0]?.text === '[' ||
      values[isData ? 1 : 3]?.[0]?.text === 'true' ||
      values.some((each) => each[0]?.text === 'ignore_missing' && each[2]?.text === 'true');
    return [{ kind: 'partial', tokens: argument, hasFallback, isData }];
  });
}

/** The values that an expression may have: two for `"a" if b else "c"`, or `b | default("c")`. */
export function valuesOf(tokens: Token[]): Token[][] {
  const parts = split(tokens, ({ text }) => BRANCHES.has(text));
  return parts.flatMap(({ tokens: value, after }, index): Token[][] => {
    // A condition may have `or` in it.
    const start = parts.slice(0, index + 1).findLast((part) => part.after !== 'or')!;
    const next = parts.slice(index + 1).find((part) => part.after !== 'or');
    if (after === 'if' || start.after === 'if' || next?.after === '?') return [];
    const [inside] = /^[([]$/.test(value[0]?.text ?? '') ? split(value.slice(1), () => false) : [];
    if (inside?.tokens.length === value.length - 2) return valuesOf(inside.tokens);
    // It may end with the five tokens of `| default ( "name" )`.
    const hasDefault = value.at(-4)?.text === 'default' && isString(value.at(-2)!);
    return hasDefault ? [value.slice(0, -5), value.slice(-2, -1)] : [value];
  });
}

/**
 * Splits at the separators outside brackets, and stops at a closing bracket that it did not open.
 * `after` is the separator that a part follows.
 */
export function split(
  tokens: readonly Token[],
  isSeparator: (token: Token) => boolean,
): { after: string; tokens: Token[] }[] {
  const parts = [{ after: '', tokens: [] as Token[] }];
  let depth = 0;
  for (const token of tokens) {
    if (/^[([{]$/.test(token.text)) depth++;
    else if (/^[)\]}]$/.test(token.text) && --depth < 0) break;
    if (depth === 0 && isSeparator(token)) parts.push({ after: token.text, tokens: [] });
    else parts.at(-1)!.tokens.push(token);
  }
  return parts;
}

/** The comma-separated items, up to the bracket that closes the list. */
export function splitAtCommas(tokens: readonly Token[]): Token[][] {
  return split(tokens, ({ text }) => text === ',').map((part) => part.tokens);
}

export function isString({ text }: Token): boolean {
  return text[0] === '"' || text[0] === "'";
}

/** The value of a string literal. */
export function stringOf({ text }: Token): string {
  return text.slice(1, -1).replace(/\\(.)/gs, '$1');
}
