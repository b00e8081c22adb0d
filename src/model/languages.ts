export const LANGUAGES = ['handlebars', 'javaScript', 'sass'] as const;

/** A source language. Each is also the key of its main entry point. */
export type Language = (typeof LANGUAGES)[number];

/** The entry points that hold source code, with the language of each. */
export const LANGUAGE_OF_ENTRY_POINT: ReadonlyMap<string, Language> = new Map([
  ...LANGUAGES.map((language) => [language, language] as const),
  ['model', 'javaScript'],
  ['preview', 'handlebars'],
  ['previewScript', 'javaScript'],
]);

export const TEMPLATE_EXTENSIONS = ['.hbs', '.handlebars'];

/** The file names that `name` can stand for in `language`, best first. */
export function completions(name: string, language: Language | undefined): string[] {
  switch (language) {
    case 'handlebars':
      return [name, ...TEMPLATE_EXTENSIONS.map((extension) => name + extension)];
    case 'javaScript':
      return [name, `${name}.js`];
    case 'sass':
      return [name, ...(name.endsWith('.scss') ? [`_${name}`] : [`${name}.scss`, `_${name}.scss`])];
    default:
      return [name];
  }
}
