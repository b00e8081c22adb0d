/** The file that makes a folder an ingredient (spec.md#ingredient). */
export const INGREDIENT_FILE = 'ingredient.md';

/** The file that marks a folder as a built catalog. */
export const CATALOG_RECORD = '.roux-catalog';

/** The agreed file name of each entry point (spec.md#entry-points). */
export const DEFAULT_ENTRY_POINTS = {
  assets: 'assets',
  handlebars: 'index.hbs',
  javaScript: 'index.js',
  model: 'model.js',
  preview: 'preview.hbs',
  previewScript: 'preview.js',
  sass: 'index.scss',
} as const;

export type DefaultEntryPoint = keyof typeof DEFAULT_ENTRY_POINTS;

/** The entry points that only a preview loads. */
export const PREVIEW_ENTRY_POINTS: ReadonlySet<string> = new Set([
  'model',
  'preview',
  'previewScript',
]);

export interface EntryPoint {
  /** Its name in the ingredient's folder or, if it is in a subfolder, its `/`-separated path. */
  filename: string;
}

/** Every default key and every `Custom` key, `null` where the ingredient has no such file. */
export type EntryPoints<Custom extends string = never> = Record<
  DefaultEntryPoint | Custom,
  EntryPoint | null
>;

/** The name by which `preview.hbs` includes `index.hbs` (spec.md#preview-template). */
export const PREVIEW_PARTIAL = 'ingredient';

/** In a declared file name, this stands for the name of the ingredient's folder. */
export const NAME_PLACEHOLDER = '{name}';

export function expandName(declared: string, folderName: string): string {
  return declared.split(NAME_PLACEHOLDER).join(folderName);
}
