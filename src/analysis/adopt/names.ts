// Works out how a library names its files, as the fewest patterns that cover its components.

import path from 'node:path';
import { DEFAULT_NAMES } from '../../core/discovery/location';
import { expandName, NAME_PLACEHOLDER } from '../../core/model/entry-points';
import { parseName } from '../../examples/fractal/files';
import type { ComponentFolder, Library } from './library';

/** Where a component may keep its main files, besides its own folder. */
export const SOURCE_FOLDER = /^(src|templates?|s[ac]ss|css|styles|js|scripts)$/;

const MAIN_STEM = /^(index|main|component|template|styles?|scripts?)$/;

/** The name without what differs between a folder and its file: case, punctuation and an order. */
function plain(name: string): string {
  return name.toLowerCase().replace(/^_?(\d+-)?|[^a-z\d]/g, '');
}

/** Whether a file is named after its component, or has a name such as `index`. */
export function isMainFile(file: string, folder: string): boolean {
  const segments = file.split('/');
  if (segments.length > 2 || (segments.length === 2 && !SOURCE_FOLDER.test(segments[0]!)))
    return false;
  const stem = segments.at(-1)!.replace(/(\.(html|template|tpl|component))?\.\w+$/, '');
  return plain(stem) === plain(path.basename(folder)) || MAIN_STEM.test(plain(stem));
}

/** `{name}.scss` for `button/button.scss`. */
export function patternOf(file: string, folder: string): string {
  const name = path.basename(folder);
  const at = file.lastIndexOf('/') + 1;
  const start = file.indexOf(name, at);
  const isWord =
    start !== -1 &&
    /^_?(\d+-)?$/.test(file.slice(at, start)) &&
    /^[.~-]/.test(file.slice(start + name.length));
  return isWord ? file.slice(0, start) + NAME_PLACEHOLDER + file.slice(start + name.length) : file;
}

/**
 * The names to declare, the most common first, so that each component has one of its chosen files.
 *
 * @param choose A component's files that may be the entry point, the best first.
 */
export function namesFor<Each extends ComponentFolder>(
  components: readonly Each[],
  choose: (component: Each) => string[],
): string[] {
  const options = components.map((each) =>
    choose(each)
      .flatMap((file) => [patternOf(file, each.folder), file])
      .filter((name) => !/[*?]/.test(name)),
  );
  const counts = new Map<string, number>();
  for (const name of options.flatMap((each) => [...new Set(each)]))
    counts.set(name, (counts.get(name) ?? 0) + 1);
  const byCount = (a: string, b: string): number => counts.get(b)! - counts.get(a)!;
  const chosen = new Set(options.flatMap((each) => each.toSorted(byCount)[0] ?? []));
  const names = [...chosen].sort(byCount);
  // The first name is also that of a new ingredient's file, so it cannot be `01-tag`'s `tag.scss`.
  const { folder = '' } = components.find((_, at) => options[at]!.includes(names[0]!)) ?? {};
  const isOwnName = names[0] && counts.get(names[0]) === 1;
  return isOwnName
    ? [...new Set([patternOf(names[0]!, parseName(path.basename(folder)).name), ...names])]
    : names;
}

/** The file that a list of names gives a component. */
export function entryOf(
  { folder, files }: ComponentFolder,
  names: readonly string[],
): string | undefined {
  const folderName = path.basename(folder);
  for (const name of names) {
    const file = expandName(name, folderName);
    if (files.includes(file)) return file;
  }
  return undefined;
}

/** Returns the names that apply afterwards, which are the package's own if it has any for the key. */
export function declareEntryPoint(
  library: Library,
  key: string,
  names: readonly string[],
): string[] {
  const own = library.declared('entryPoints', key) as string | string[] | undefined;
  if (own !== undefined) return [own].flat();
  if (names.length > 0 && names.join() !== DEFAULT_NAMES.get(key)?.join())
    library.declare(['entryPoints', key], oneOrList(names));
  return [...names];
}

export function oneOrList(values: readonly string[]): string | readonly string[] {
  return values.length === 1 ? values[0]! : values;
}

/** A component's main files that have one of the extensions, in that order. */
export function mainFilesOf(
  { folder, files }: ComponentFolder,
  extensions: readonly string[],
): string[] {
  return extensions.flatMap((extension) =>
    files.filter((file) => file.endsWith(extension) && isMainFile(file, folder)),
  );
}
