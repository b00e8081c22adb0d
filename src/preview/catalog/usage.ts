// How to use an ingredient, for its docs page: the lines to copy, and the table of parameters.

import type { Parameters } from '../../analysis/parameters';
import { isRecord } from '../../core/model/arguments';
import type { Ingredient } from '../../core/model/ingredient';
import {
  isTemplateLanguage,
  LANGUAGES,
  templateOf,
  type Language,
  type TemplateLanguage,
} from '../../languages';
import type { CallSample } from '../../languages/language';
import type { Sample } from '../render/sample';

const MAX_EXAMPLE = 40;

export interface UsageSubject {
  ingredient: Ingredient;
  parameters: Parameters;
  /** One for each variant on the page, in order. */
  samples: readonly (Sample | undefined)[];
}

/** For each language in which the ingredient has a main entry point. Its template has a line for each variant. */
export function importLinesOf(
  subject: UsageSubject,
  sources: readonly { key: string; text: string }[],
): object[] {
  const { ingredient, samples } = subject;
  const hasMacro = (language: Language): boolean =>
    isTemplateLanguage(language) && !!language.findMacro?.(ingredient);
  return LANGUAGES.flatMap((language) => {
    const source = sources.find(
      ({ key }) => key === language.id || (key === 'macro' && hasMacro(language)),
    );
    if (!source) return [];
    const { label } = language;
    const isPreviewed =
      isTemplateLanguage(language) && (templateOf(ingredient)?.language ?? language) === language;
    if (!isPreviewed) return { label, lines: [language.usage(ingredient, source.text)] };
    const lines = (samples.length > 0 ? samples : [undefined]).map((sample) =>
      callOf(language, sample, subject),
    );
    return { label, lines, isByVariant: lines.length > 1 };
  });
}

/** Each with the first value that a variant gives it. */
export function parameterTableOf({ parameters, samples }: UsageSubject): object | undefined {
  const values = samples.flatMap((sample) => valuesOf(sample, parameters));
  const rows = parameters.parameters.map((parameter) => {
    const [, value] =
      values.find(([name, each]) => name === parameter.name && each !== undefined) ?? [];
    const text = [...(JSON.stringify(value) ?? '')];
    return {
      ...parameter,
      example: text.slice(0, MAX_EXAMPLE).join('') + (text.length > MAX_EXAMPLE ? '…' : ''),
    };
  });
  if (rows.length === 0) return undefined;
  return {
    rows,
    hasDescriptions: rows.some(({ description }) => description),
    hasExamples: rows.some(({ example }) => example),
  };
}

function callOf(
  language: TemplateLanguage,
  sample: Sample | undefined,
  { ingredient, parameters }: UsageSubject,
): string {
  if (sample && 'source' in sample) return sample.source;
  const { needsBlock, takesObject } = parameters;
  const values = valuesOf(sample, parameters);
  return language.call(ingredient, { values, block: sample?.block, needsBlock, takesObject });
}

function valuesOf(
  sample: Sample | undefined,
  { mayRead, takesObject }: Parameters,
): CallSample['values'] {
  if (!sample || 'source' in sample) return [];
  const [, params] = sample.values.find(([name]) => name === 'params') ?? [];
  const isNested = takesObject && !sample.isForMacro && isRecord(params);
  return (isNested ? Object.entries(params) : sample.values).filter(([name]) => mayRead(name));
}
