// How to use an ingredient, for its docs page: the lines to copy, and the table of parameters.

import type { TemplateInterface } from '../../analysis/parameters';
import { isRecord } from '../../core/model/arguments';
import type { Ingredient } from '../../core/model/ingredient';
import { isTemplateLanguage, LANGUAGES, templateOf, type Language } from '../../languages';
import type { CallFormatter, CallSample } from '../../languages/language';
import type { Sample } from '../render/sample';

const MAX_EXAMPLE = 40;

export interface UsageSubject {
  ingredient: Ingredient;
  parameters: TemplateInterface;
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
    const format = language.callFormatter(ingredient);
    const lines = (samples.length > 0 ? samples : [undefined]).map((sample) =>
      codeOf(format, sample, subject.parameters),
    );
    return { label, lines, isByVariant: lines.length > 1 };
  });
}

/** Each with the first value that a variant gives it. */
export function parameterTableOf({ parameters, samples }: UsageSubject): object | undefined {
  const values = samples.flatMap((sample) => argumentsOf(sample, parameters));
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

function codeOf(
  format: CallFormatter,
  sample: Sample | undefined,
  parameters: TemplateInterface,
): string {
  if (sample && 'source' in sample) return sample.source;
  // A preview gives a fixture to a macro as one object, whatever the macro calls it.
  const { needsBlock, objectParameter = sample?.isForMacro ? 'params' : undefined } = parameters;
  const values = argumentsOf(sample, parameters);
  return format({ values, block: sample?.block, needsBlock, objectParameter });
}

function argumentsOf(
  sample: Sample | undefined,
  { mayRead, objectParameter }: TemplateInterface,
): CallSample['values'] {
  if (!sample || 'source' in sample) return [];
  if (sample.isForMacro && !objectParameter) return sample.values;
  const [, object] = sample.values.find(([name]) => name === objectParameter) ?? [];
  const values = !sample.isForMacro && isRecord(object) ? Object.entries(object) : sample.values;
  return values.filter(([name]) => mayRead(name));
}
