// Writes the code that renders a Nunjucks or Twig ingredient.

import { getOwn } from '../../core/model/collections';
import type { Ingredient } from '../../core/model/ingredient';
import { ingredientPathOf } from '../../core/model/ingredient-path';
import { BLOCK_PLACEHOLDER, formatList } from '../call-layout';
import type { CallSample, Literal, Macro, Signature } from '../language';
import { findMacro } from './macros';

type Id = 'nunjucks' | 'twig';

const NAME = /^(?!(true|false|null|none|and|or|not|in|is|if|else)$)[a-z_]\w*$/i;
const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r' };

interface Usage {
  tag: string;
  /** The macro that `tag` imports. */
  macro?: Macro;
  /** It has a macro that users cannot import, so its template reads `params`. */
  hasPrivateMacro?: boolean;
}

/** The tag that imports its macro, or else includes its template. */
export function usageOf(ingredient: Ingredient, id: Id): Usage {
  const macro = findMacro(ingredient, id);
  const isIn = (key: string): boolean =>
    !!macro && getOwn(ingredient.entryPoints, key)?.filename === macro.filename;
  const inside = isIn('macro') ? `/${macro!.filename}` : '';
  const name = JSON.stringify(ingredientPathOf(ingredient) + inside);
  return inside || isIn(id)
    ? { tag: `{% from ${name} import ${macro!.name} %}`, macro }
    : { tag: `{% include ${name} %}`, hasPrivateMacro: !!macro };
}

export function callOf(
  { tag, macro, hasPrivateMacro }: Usage,
  id: Id,
  sample: CallSample & Signature,
): string {
  const { values, objectParameter, needsBlock, block = `  ${BLOCK_PLACEHOLDER}` } = sample;
  const object = objectOf(values, id, '');
  const assignments = (equals: string, indent: string): string[] =>
    values
      .filter(([name]) => NAME.test(name))
      .map(([name, value]) => name + equals + expressionOf(name, value, id, indent));

  if (macro) {
    const args = id === 'twig' ? positional(macro, values) : assignments('=', '  ');
    const call = objectParameter
      ? `${macro.name}(${object})`
      : formatList(`${macro.name}(`, args, ')');
    const isBlock = (needsBlock || sample.block !== undefined) && id === 'nunjucks';
    return `${tag}\n${isBlock ? `{% call ${call} %}\n${block}\n{% endcall %}` : `{{ ${call} }}`}`;
  }
  if (values.length === 0) return tag;
  if (id === 'twig') return `${tag.slice(0, -'%}'.length)}with ${object} %}`;
  // An include of Nunjucks takes no data.
  const sets = hasPrivateMacro ? [`params = ${object}`] : assignments(' = ', '');
  return [...sets.map((each) => `{% set ${each} %}`), tag].join(sets.length > 1 ? '\n' : '');
}

/** twig.js has no named arguments. */
function positional({ parameters }: Macro, values: CallSample['values']): string[] {
  const given = new Map(values);
  return parameters
    .slice(0, parameters.findLastIndex((name) => given.has(name)) + 1)
    .map((name) => (given.has(name) ? expressionOf(name, given.get(name), 'twig', '  ') : 'null'));
}

function objectOf(entries: CallSample['values'], id: Id, indent: string): string {
  const items = entries.map(
    ([key, value]) =>
      `${NAME.test(key) ? key : quoted(key, id)}: ${expressionOf(key, value, id, `${indent}  `)}`,
  );
  return formatList('{', items, '}', { padding: ' ', indent });
}

/** @param key Names the variable, for a value that cannot be written. */
function expressionOf(key: string, value: Literal | undefined, id: Id, indent: string): string {
  // twig.js has no escape for a backslash.
  const isWritable =
    value !== undefined && !(id === 'twig' && typeof value === 'string' && value.includes('\\'));
  if (!isWritable) return NAME.test(key) ? key : 'value';
  if (typeof value === 'string') return quoted(value, id);
  if (Array.isArray(value))
    return formatList(
      '[',
      value.map((each) => expressionOf(key, each, id, `${indent}  `)),
      ']',
      { indent },
    );
  return value && typeof value === 'object'
    ? objectOf(Object.entries(value), id, indent)
    : String(value);
}

function quoted(text: string, id: Id): string {
  const oneLine = (each: string): string =>
    each.replace(/[\\\n\r]/g, (it) => ESCAPES[it] ?? '\\\\');
  if (!text.includes("'") && (id === 'twig' || text.includes('"'))) return `'${oneLine(text)}'`;
  if (id === 'nunjucks' || !/"|#\{/.test(text)) return `"${oneLine(text).replaceAll('"', '\\"')}"`;
  // Twig computes `"#{name}"`, and twig.js unescapes only the first quote in a string.
  return `(${text
    .split("'")
    .map((each) => quoted(each, id))
    .join(` ~ "'" ~ `)})`;
}
