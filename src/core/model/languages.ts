// What the SDK has to know of languages, to resolve a path that has no extension.
// Everything else about a language is in its folder of `src/languages`.

/** The extensions of each language, best first. Its id is also the key of its main entry point. */
export const EXTENSIONS = {
  handlebars: ['.hbs', '.handlebars'],
  nunjucks: ['.njk', '.nunjucks', '.nunj'],
  twig: ['.twig', '.html.twig'],
  javaScript: ['.js', '.mjs', '.cjs', '.jsx', '.ts', '.mts', '.cts', '.tsx'],
  sass: ['.scss', '.sass', '.css'],
};

/** A source language. TypeScript counts as `javaScript`, and CSS as `sass`. */
export type LanguageId = keyof typeof EXTENSIONS;

export const LANGUAGE_IDS = Object.keys(EXTENSIONS) as LanguageId[];

export const TEMPLATE_LANGUAGE_IDS = ['handlebars', 'nunjucks', 'twig'] as const;

/** The entry points that hold source code, with the language of each. */
export const LANGUAGE_OF_ENTRY_POINT: ReadonlyMap<string, LanguageId> = new Map([
  ...LANGUAGE_IDS.map((id) => [id, id] as const),
  ['model', 'javaScript'],
  ['preview', 'handlebars'],
  ['previewScript', 'javaScript'],
]);

export function hasExtension(file: string, language: LanguageId): boolean {
  return EXTENSIONS[language].some((extension) => file.endsWith(extension));
}

/** Whether a file is a template by its extension. `.html` is common in all three languages. */
export function isTemplateFile(file: string): boolean {
  return /\.html?$/.test(file) || TEMPLATE_LANGUAGE_IDS.some((id) => hasExtension(file, id));
}

export function isTypeScript(file: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(file);
}

/** The file names that `name` can stand for in `language`, best first. */
export function completions(name: string, language: LanguageId | undefined): string[] {
  if (!language) return [name];
  const names = EXTENSIONS[language].map((extension) => name + extension);
  if (language !== 'sass') return [name, ...names];
  // A Sass partial starts with an underscore, which an import leaves out.
  return hasExtension(name, 'sass')
    ? [name, `_${name}`]
    : [name, ...names.flatMap((each) => [each, `_${each}`])];
}
