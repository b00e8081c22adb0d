// The languages that roux reads. To add a template language, write its folder, list it here, and add
// its extensions to core/model/languages.ts. docs/architecture.md lists the optional steps.

import { getOwn } from '../core/model/collections';
import type { Ingredient } from '../core/model/ingredient';
import { LANGUAGE_OF_ENTRY_POINT } from '../core/model/languages';
import { decodeText, encodingOf, type Encoding } from '../fs/text';
import { handlebars } from './handlebars';
import { javaScript } from './javascript';
import type { Language, TemplateLanguage } from './language';
import { nunjucks } from './nunjucks';
import { asScanError, borrowBytes } from './read-source';
import { withLineFeeds, type Scan } from './reference';
import { sass } from './sass';
import { twig } from './twig';

export type { Language, TemplateLanguage };

export const TEMPLATE_LANGUAGES: readonly TemplateLanguage[] = [handlebars, nunjucks, twig];

export const LANGUAGES: readonly Language[] = [...TEMPLATE_LANGUAGES, javaScript, sass];

const BY_EXTENSION = new Map(
  LANGUAGES.flatMap((language) => language.extensions.map((each) => [each, language])),
);

export function languageOfFile(file: string): Language | undefined {
  return BY_EXTENSION.get(file.slice(file.lastIndexOf('.')));
}

/** Returns `undefined` for `assets`, and for a key that a pantry has added. */
export function languageOfEntryPoint(key: string): Language | undefined {
  const id = LANGUAGE_OF_ENTRY_POINT.get(key);
  return LANGUAGES.find((language) => language.id === id);
}

export function isTemplateLanguage(language: Language | undefined): language is TemplateLanguage {
  return TEMPLATE_LANGUAGES.includes(language as TemplateLanguage);
}

/** An ingredient's own template, if it has one. */
export function templateOf({
  entryPoints,
}: Ingredient): { language: TemplateLanguage; filename: string } | undefined {
  const language = TEMPLATE_LANGUAGES.find(({ id }) => getOwn(entryPoints, id));
  return language && { language, filename: getOwn(entryPoints, language.id)!.filename };
}

/** The language of a file that is loaded as `loadedAs`: that of its importer, or of its entry point. */
export function languageOfSource(
  file: string,
  loadedAs: Language | undefined,
): Language | undefined {
  const byName = languageOfFile(file);
  // An engine takes whatever it loads for one of its own templates.
  const isTemplate = isTemplateLanguage(loadedAs) && (!byName || isTemplateLanguage(byName));
  return isTemplate ? loadedAs : byName;
}

export interface FileScan extends Scan {
  /** Missing if the file was not read. */
  encoding?: Encoding;
}

/** Reads and scans a file. It does not throw for a bad file, but returns the `error`. */
export function scanFile(file: string, language: Language | undefined): FileScan {
  const scan: FileScan = { references: [], computed: [] };
  if (!language) return scan;
  try {
    const bytes = borrowBytes(file);
    scan.encoding = encodingOf(bytes);
    Object.assign(scan, language.scan(withLineFeeds(decodeText(bytes, scan.encoding)), file));
  } catch (error) {
    scan.error = asScanError(error);
  }
  return scan;
}

/** Files that can be imported, but that roux has no parser for. */
const UNSUPPORTED_CODE = /\.(astro|coffee|elm|less|marko|mdx|pcss|res|riot|styl|svelte|vue)$/;
const UNSUPPORTED_TEMPLATE =
  /\.(cshtml|ejs|erb|eta|ftl|haml|j2|jade|jinja2?|jsp|latte|liquid|php|pug|slim|webc)$/;

export const UNSUPPORTED_SOURCE = `It is not ${TEMPLATE_LANGUAGES.map(({ label }) => label).join(', ')}, Sass, CSS, JavaScript or TypeScript`;

export function isUnsupportedCode(file: string): boolean {
  return UNSUPPORTED_CODE.test(file);
}

/** Why a scan of a file as `language` may not find its references, if that is so. */
export function whyUnread(file: string, language: Language | undefined): string | undefined {
  if (isTemplateLanguage(language) && language.takesAnyExtension) return undefined;
  const byName = languageOfFile(file);
  if (isTemplateLanguage(byName) && byName !== language) {
    const advice = `declare it as "${byName.id}" in "roux.entryPoints"`;
    return `It looks like ${byName.label}, but is not read as that (${advice})`;
  }
  // A pantry may declare another engine's template as an entry point of a supported language.
  const isUnsupported = UNSUPPORTED_TEMPLATE.test(file) || (!language && isUnsupportedCode(file));
  return isUnsupported ? UNSUPPORTED_SOURCE : undefined;
}
