// Finds a library's style sheets, and what a preview needs besides a component's own.

import path from 'node:path';
import memoize from 'lodash/memoize';
import { hasExtension } from '../../core/model/languages';
import { childPath, pathIn } from '../../fs/disk';
import { sass } from '../../languages/sass';
import type { ComponentFolder, Library } from './library';
import { declareEntryPoint, entryOf, mainFilesOf, namesFor } from './names';
import type { References } from './references';
import { isForOtherUse } from './root';

const PREVIEW_STYLES = 'roux-preview.scss';

/** The names of sheets for other media, browsers or tools. */
const NOT_FOR_PREVIEWS = /(^|[._-])(print|rtl|ie\d*|legacy|editor|import|stories|storybook)[._-]/i;

const COMMENT = /\/\*.*?\*\/|(?<![:"'(])\/\/[^\n]*/gs;
/** A variable or a mixin, with no namespace before it. */
const SASS_MEMBER = /(?<![\w.-])\$[a-z_][\w-]*|(?<=@include\s+)[\w-]+(?![\w.-])/gi;
/** Whatever may define one: a declaration, a mixin, a list of parameters or a loop. */
const SASS_DEFINITION =
  /\$[\w-]+(?=\s*:)|@(?:mixin|function)\s[^{]*|@(?:each|for)\s.*?\s(?:in|from)\s|\busing\s*\([^)]*/g;

/**
 * Declares the Sass entry point, if every component's sheet compiles on its own. Otherwise the
 * compiled CSS beside them is used, if there is any. Returns each component's sheet.
 */
export function declareStyles(
  library: Library,
  components: readonly ComponentFolder[],
  references: References,
): { names: string[]; sources: string[] } {
  const namesWith = (...extensions: string[]): string[] =>
    namesFor(components, (each) => mainFilesOf(each, extensions));
  const all = namesWith('.scss', '.sass', '.css');
  const sources = filesOf(components, all);
  const compilesAlone = standaloneTester(library, references);
  const needingGlobals = sources.filter((file) => !compilesAlone(file));
  if (needingGlobals.length === 0)
    return { names: declareEntryPoint(library, 'sass', all), sources };

  const compiled = namesWith('.css');
  declareEntryPoint(library, 'styles', namesWith('.scss', '.sass'));
  // The default name of the `sass` entry point must not pick one of them up.
  const fallback = all.includes('index.scss') ? ['{name}.css'] : [];
  for (const file of needingGlobals) {
    const text =
      'This Sass needs what another file loads, so it is declared as "styles" and not compiled.';
    library.note(text, { file });
  }
  return {
    names: declareEntryPoint(library, 'sass', compiled.length > 0 ? compiled : fallback),
    sources,
  };
}

export function filesOf(
  components: readonly ComponentFolder[],
  names: readonly string[],
): string[] {
  return components.flatMap((each) => {
    const file = entryOf(each, names);
    return file ? pathIn(each.folder, file) : [];
  });
}

/** Tells whether a sheet, with what it loads, defines every variable and mixin that it uses. */
function standaloneTester(library: Library, references: References): (file: string) => boolean {
  const membersOf = memoize((file: string) => {
    const text = file.endsWith('.css')
      ? ''
      : library.textOf(file).replace(COMMENT, '').replaceAll('_', '-');
    const definitions = text.match(SASS_DEFINITION)?.join(' ') ?? '';
    return {
      used: text.match(SASS_MEMBER) ?? [],
      defined: new Set(definitions.match(/\$?[\w-]+/g)),
    };
  });
  return (file) => {
    const closure = [...references.closureOf(file, sass)];
    const sources = closure.map((each) => references.sources.get(each)!);
    if (sources.some(({ unresolved }) => unresolved.length > 0)) return file.endsWith('.css');
    if (sources.some(({ usesDependency }) => usesDependency)) return true;
    // `@forward … as prefix-*` renames members, so a name may be defined by its end alone.
    const prefixes = closure.flatMap(
      (each) => library.textOf(each).match(/(?<=\bas )[\w-]+(?=\*)/g) ?? [],
    );
    const isDefined = (name: string): boolean =>
      ['', ...prefixes].some((prefix) =>
        closure.some((each) => membersOf(each).defined.has(name.replace(prefix, ''))),
      );
    return membersOf(file).used.every(isDefined);
  };
}

export interface StyledLibrary {
  /** Whether a file is in no component. */
  isShared(this: void, file: string): boolean;
  templates: string[];
  /** The components' main sheets, as they are written. */
  sources: string[];
  /** Those that previews compile. */
  sheets: string[];
  /** Whether a template includes a component whose styles its own sheet does not load. */
  hasUnloadedSheets: boolean;
}

/** Declares `preview.styles`: the library's whole style sheet, or else the CSS that its components need. */
export function declarePreviewStyles(
  library: Library,
  styled: StyledLibrary,
  references: References,
): void {
  if (library.declared('preview', 'styles') !== undefined) return;
  const shared = library
    .filesInFolders((folder) => !isForOtherUse(library, folder))
    .filter(
      (file) =>
        hasExtension(file, 'sass') &&
        styled.isShared(file) &&
        !NOT_FOR_PREVIEWS.test(path.basename(file)),
    );
  const whole = wholeSheetOf(library, shared, styled, references);
  const sheets = whole
    ? [whole]
    : [...neededCss(library, shared, styled), ...(styled.hasUnloadedSheets ? styled.sheets : [])];
  if (sheets.length === 0) return;
  const [only] = sheets.length === 1 ? sheets : [];
  library.declare(['preview', 'styles'], `./${only ? library.relative(only) : PREVIEW_STYLES}`);
  if (only) return;
  const rules = sheets.map(
    (file, at) => `@use ${JSON.stringify(library.relative(file))} as sheet-${at + 1};\n`,
  );
  library.create(
    childPath(library.folder, PREVIEW_STYLES),
    `// Every preview loads these.\n${rules.join('')}`,
  );
}

/** Of the sheets that load most of the components, the one that loads the most files. */
function wholeSheetOf(
  library: Library,
  shared: readonly string[],
  { sources }: StyledLibrary,
  references: References,
): string | undefined {
  const compilesAlone = standaloneTester(library, references);
  return shared
    .filter((file) => !file.endsWith('.css') && !path.basename(file).startsWith('_'))
    .map((file) => ({ file, closure: references.closureOf(file, sass) }))
    .filter(({ closure }) => sources.filter((it) => closure.has(it)).length * 2 > sources.length)
    .sort((a, b) => b.closure.size - a.closure.size)
    .find(({ file }) => compilesAlone(file))?.file;
}

/** The CSS files that define classes and custom properties which the components use and lack. */
function neededCss(library: Library, shared: readonly string[], styled: StyledLibrary): string[] {
  const find = (files: readonly string[], pattern: RegExp): string[] =>
    files.flatMap((file) => library.textOf(file).match(pattern) ?? []);
  const definedIn = (files: readonly string[]): Set<string> =>
    new Set(find(files, /--[\w-]+(?=\s*:)|(?<=\.)[a-z][\w-]*/gi));
  const candidates = shared
    .filter((file) => file.endsWith('.css'))
    .map((file) => ({ file, defined: definedIn([file]) }));
  if (candidates.length === 0) return [];

  const own = definedIn(styled.sheets);
  const classes = find(styled.templates, /(?<=class=")[^"]*/g).flatMap((each) => each.split(/\s+/));
  let missing = [...new Set([...classes, ...find(styled.sheets, /(?<=var\()--[\w-]+/g)])].filter(
    (it) => !own.has(it),
  );
  const chosen: string[] = [];
  for (;;) {
    const gains = new Map(
      candidates.map((each) => [each, missing.filter((it) => each.defined.has(it)).length]),
    );
    const [best] = candidates.sort(
      (a, b) => gains.get(b)! - gains.get(a)! || a.file.length - b.file.length,
    );
    if (gains.get(best!) === 0) return chosen;
    chosen.push(best!.file);
    missing = missing.filter((it) => !best!.defined.has(it));
  }
}
