// The short names of a pantry's own entry points, such as `mixins` in `ui/button/mixins`.
// `resolveRequest` and the `exports` map both take them from here, so that they agree.

import path from 'node:path';
import { DEFAULT_ENTRY_POINTS, expandName, NAME_PLACEHOLDER } from '../model/entry-points';
import { EXTENSIONS } from '../model/languages';

/** Whether the format defines this entry point key, as opposed to a pantry adding it. */
export function isStandardKey(key: string): boolean {
  return Object.hasOwn(DEFAULT_ENTRY_POINTS, key) || Object.hasOwn(EXTENSIONS, key);
}

/**
 * The file's name without its folder, its extension and Sass's `_`. A file that is named after the
 * ingredient also goes by its key, which stays the same after a move.
 *
 * @param declared A name from `roux.entryPoints`.
 */
export function shortNamesOf(key: string, declared: string, ingredientName: string): string[] {
  if (isStandardKey(key)) return [];
  const filename = expandName(declared, path.posix.basename(ingredientName));
  const { name, ext } = path.posix.parse(filename);
  const stem = /^\.s[ac]ss$/.test(ext) ? name.replace(/^_/, '') : name;
  const names = stem === 'index' ? [] : [stem];
  const usesKey = declared.includes(NAME_PLACEHOLDER) && /^[\w-]+$/.test(key) && key !== stem;
  return usesKey ? [...names, key] : names;
}
