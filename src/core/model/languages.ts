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
export const SCRIPT_EXTENSIONS = ['.js', '.mjs', '.cjs', '.jsx', '.ts', '.mts', '.cts', '.tsx'];
export const STYLE_EXTENSIONS = ['.scss', '.sass', '.css'];

const LANGUAGE_OF_EXTENSION = new Map<string, Language>([
  ...TEMPLATE_EXTENSIONS.map((extension) => [extension, 'handlebars'] as const),
  ...SCRIPT_EXTENSIONS.map((extension) => [extension, 'javaScript'] as const),
  ...STYLE_EXTENSIONS.map((extension) => [extension, 'sass'] as const),
]);

/** By its extension. TypeScript counts as `javaScript`; CSS and indented Sass count as `sass`. */
export function languageOfFile(file: string): Language | undefined {
  return LANGUAGE_OF_EXTENSION.get(file.slice(file.lastIndexOf('.')));
}

export function isTypeScript(file: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(file);
}

/** The file names that `name` can stand for in `language`, best first. */
export function completions(name: string, language: Language | undefined): string[] {
  switch (language) {
    case 'handlebars':
      return [name, ...TEMPLATE_EXTENSIONS.map((extension) => name + extension)];
    case 'javaScript':
      return [name, ...SCRIPT_EXTENSIONS.map((extension) => name + extension)];
    case 'sass':
      return STYLE_EXTENSIONS.some((extension) => name.endsWith(extension))
        ? [name, `_${name}`]
        : [name, ...STYLE_EXTENSIONS.flatMap((each) => [name + each, `_${name}${each}`])];
    default:
      return [name];
  }
}
