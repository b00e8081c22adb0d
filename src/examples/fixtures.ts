// Reads the `fixtures.json` of GOV.UK Frontend, and of the libraries that follow it:
// https://frontend.design-system.service.gov.uk/testing-your-html/

import { isObject, isRecord } from '../core/model/arguments';
import type { Ingredient } from '../core/model/ingredient';
import { pathIn, realPath } from '../fs/disk';
import type { Track } from '../fs/file-cache';
import { TEMPLATE_LANGUAGES } from '../languages';
import { positionInData, readData } from '../languages/data';
import { ScanError } from '../languages/reference';
import { inFile } from '../languages/source-error';
import type { Reader, TemplateFile } from './example';

interface Fixture {
  name: string | number;
  hidden?: unknown;
  options?: unknown;
  /** If it is there, it has the data, and `options` is about the library's own preview page. */
  context?: unknown;
  callBlock?: string | null;
}

export const readFixtures: Reader = ({ file }, host) => {
  const fixtures = inFile(file, () => parseFixtures(file));
  const dataKey = fixtures.some((each) => 'context' in each) ? 'context' : 'options';
  const template = macroOf(host.ingredient, host.track);
  return fixtures.map((fixture) => {
    const params = fixture[dataKey] ?? {};
    // With no macro, the template gets the data both as a macro's template would, and as a model.
    const data = template ? params : { params, ...params };
    return {
      name: String(fixture.name),
      isHidden: fixture.hidden === true,
      load: () => ({ data, template, callBlock: fixture.callBlock || undefined }),
    };
  });
};

/** @throws {ScanError} If the file cannot be parsed, or has the wrong shape. */
export function parseFixtures(file: string): Fixture[] {
  const content = readData(file);
  const fixtures = isRecord(content) ? content.fixtures : undefined;
  if (!Array.isArray(fixtures)) {
    throw new ScanError('It needs a list under "fixtures"', positionInData(file, ['fixtures']));
  }
  for (const [index, fixture] of (fixtures as unknown[]).entries()) {
    const { name, callBlock } = isObject(fixture) ? fixture : ({} as Record<string, unknown>);
    const invalid = (cause: string): ScanError =>
      new ScanError(`Fixture ${index + 1} ${cause}`, positionInData(file, ['fixtures', index]));
    if (!['string', 'number'].includes(typeof name)) throw invalid('needs a "name"');
    if (typeof (callBlock ?? '') !== 'string')
      throw invalid('has a "callBlock" that is not a string');
  }
  return fixtures as Fixture[];
}

/** The macro that an ingredient's fixtures are rendered through. */
export function macroOf(ingredient: Ingredient, track?: Track): TemplateFile | undefined {
  for (const language of TEMPLATE_LANGUAGES) {
    const macro = language.findMacro?.(ingredient, track);
    if (!macro) continue;
    const file = realPath(pathIn(ingredient.path, macro.filename));
    return { file, language: language.id, macro: macro.name };
  }
  return undefined;
}
