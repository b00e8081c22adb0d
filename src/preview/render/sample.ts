// What the catalog needs to show how a variant is called. It has to pass between processes.

import type { Subject, TemplateFile } from '../../examples/example';
import { isPlain } from '../../examples/merge';
import type { CallSample, Literal } from '../../languages/language';
import { readSource } from '../../languages/read-source';
import { variantsOf } from './variants';

/** A value with more characters than about this is named, and not written out. */
const MAX_SIZE = 10_000;

export type Sample =
  /** An example that is itself a call. */
  | { source: string }
  /** `isForMacro` is false for the data of a template, where a macro's options are under `params`. */
  | (CallSample & { isForMacro: boolean });

/** Returns `undefined` for a variant that the ingredient's own template does not render. */
export function sampleOf(subject: Subject, own: TemplateFile | undefined): Sample | undefined {
  const { data, template, isCall, callBlock: block } = subject;
  if (isCall) return { source: readSource(template!.file).trim() };
  if (template && !template.macro && template.file !== own?.file) return undefined;
  const hasVariants = Object.keys(variantsOf(data)).length > 0;
  const values = Object.entries(Object.getOwnPropertyDescriptors(isPlain(data) ? data : {}))
    .filter(([, it]) => it.enumerable && (it.value !== undefined || 'get' in it))
    .filter(([name]) => !(hasVariants && name === 'variants'))
    .map(([name, { value }]): CallSample['values'][number] => [name, asLiteral(value)]);
  return { values, block, isForMacro: !!template?.macro };
}

function asLiteral(value: unknown): Literal | undefined {
  let size = 0;
  function check(this: Record<string, unknown>, key: string, converted: unknown): unknown {
    const given = this[key];
    size += key.length + (typeof given === 'string' ? given.length : 10);
    const isLiteral =
      typeof given === 'number'
        ? /^-?[\d.]+$/.test(String(given))
        : ['string', 'boolean', 'undefined'].includes(typeof given) ||
          given === null ||
          Array.isArray(given) ||
          isPlain(given);
    if (!isLiteral || size > MAX_SIZE) throw new TypeError('Not a literal');
    return converted;
  }
  try {
    return JSON.parse(JSON.stringify(value, check)) as Literal;
  } catch {
    return undefined;
  }
}
