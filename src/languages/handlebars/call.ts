import { BLOCK_PLACEHOLDER, formatList } from '../call-layout';
import type { CallSample, Literal, Signature } from '../language';

/** @param name The partial's name, quoted where it has to be. */
export function partialCall(name: string, sample: CallSample & Signature): string {
  const { values, needsBlock, block = `  ${BLOCK_PLACEHOLDER}` } = sample;
  const args = values.map(([key, value]) => `${idOf(key)}=${literalOf(value) ?? idOf(key)}`);
  const tag = formatList(`{{${needsBlock ? '#' : ''}> ${name}`, args, '}}', {
    separator: '',
    padding: ' ',
  });
  return needsBlock ? `${tag}\n${block}\n{{/${name}}}` : tag;
}

function idOf(key: string): string {
  const isPlain = /^(?!(true|false|null|undefined|this|else|as)$)[a-z_$][\w$-]*$/i.test(key);
  return isPlain ? key : `[${key.replace(/[\\\]]/g, '\\$&')}]`;
}

/** Handlebars has no literal for an object or an array, and no escape for a backslash. */
function literalOf(value: Literal | undefined): string | undefined {
  if (typeof value !== 'string')
    return value === undefined || (value && typeof value === 'object') ? undefined : String(value);
  if (/\\(["']|$)/.test(value)) return undefined;
  return value.includes('"') && !value.includes("'")
    ? `'${value}'`
    : `"${value.replaceAll('"', '\\"')}"`;
}
