// Reads the settings under `roux` in a pantry's `package.json` (spec.md#declarations). Each key is
// validated separately, so an invalid value breaks only the feature that uses it. Each reader
// throws an `InvalidPantryError` for an invalid value.

import path from 'node:path';
import { childPath } from '../../fs/disk';
import { isRecord } from '../model/arguments';
import { NAME_PLACEHOLDER } from '../model/entry-points';
import { InvalidPantryError } from '../model/errors';
import { isNormalized } from '../model/ingredient-path';
import { TEMPLATE_LANGUAGE_IDS } from '../model/languages';
import { MANIFEST, type PackageRoot } from './manifest';

/** The accepted file names for each entry point key, in order of preference. */
export type EntryPointNames = ReadonlyMap<string, readonly string[]>;

/** The absolute paths of the files that all previews in a pantry share. */
export interface PreviewFiles {
  styles: string | undefined;
  script: string | undefined;
  template: string | undefined;
}

export interface CheckSettings {
  ignore: string[];
  external: string[];
}

export const EXAMPLE_FORMATS = ['data', 'templates', 'fixtures', 'fractal'] as const;

/** Every supported key under `roux`, with its nested keys if it has a fixed set. */
export const DECLARATION_KEYS: Readonly<Record<string, readonly string[] | undefined>> = {
  pantryRoot: undefined,
  entryPoints: undefined,
  helpers: undefined,
  loadPaths: undefined,
  aliases: undefined,
  examples: EXAMPLE_FORMATS,
  templates: TEMPLATE_LANGUAGE_IDS,
  ...Object.fromEntries(
    TEMPLATE_LANGUAGE_IDS.map((id) => [`templates.${id}`, ['options', 'setup']]),
  ),
  preview: ['styles', 'script', 'template', 'postcss', 'static'],
  check: ['ignore', 'external'],
  axe: ['ignore'],
};

/** Only the names in `roux.entryPoints`. Use `entryPointNamesOf` to include the defaults. */
export function declaredEntryPoints(pkg: PackageRoot | undefined): EntryPointNames {
  const section = sectionOf(pkg, 'entryPoints');
  const declared = new Map<string, string[]>();
  for (const key of Object.keys(section)) {
    const names = [section[key]].flat();
    if (names.length === 0 || !names.every(isFileName)) {
      const expected =
        'a file\'s path in the ingredient, such as "index.ts" or "src/{name}.js", or a list of ' +
        'those. {name} is the only pattern';
      throw invalidValue(pkg!, `entryPoints.${key}`, expected);
    }
    declared.set(key, names);
  }
  return declared;
}

/** The absolute path of the helpers module. */
export function declaredHelpers(pkg: PackageRoot | undefined): string | undefined {
  return toPath(pkg, 'helpers', declarationsOf(pkg).helpers);
}

export function declaredPreview(pkg: PackageRoot | undefined): PreviewFiles {
  const { styles, script, template } = sectionOf(pkg, 'preview');
  return {
    styles: toPath(pkg, 'preview.styles', styles),
    script: toPath(pkg, 'preview.script', script),
    template: toPath(pkg, 'preview.template', template),
  };
}

export function declaresPostcss(pkg: PackageRoot | undefined): boolean {
  const { postcss = false } = sectionOf(pkg, 'preview');
  if (typeof postcss === 'boolean') return postcss;
  throw invalidValue(pkg!, 'preview.postcss', 'true or false');
}

export function declaredCheck(pkg: PackageRoot | undefined): CheckSettings {
  const { ignore, external } = sectionOf(pkg, 'check');
  return {
    ignore: toStrings(pkg, 'check.ignore', ignore),
    external: toStrings(pkg, 'check.external', external),
  };
}

/** The ids of the axe rules that `roux test` skips. */
export function declaredAxeIgnore(pkg: PackageRoot | undefined): string[] {
  return toStrings(pkg, 'axe.ignore', sectionOf(pkg, 'axe').ignore);
}

/** The `roux` object, not validated. */
export function declarationsOf(pkg: PackageRoot | undefined): Record<string, unknown> {
  const declarations = pkg?.manifest.roux;
  return isRecord(declarations) ? declarations : {};
}

/** @param key The property path below `roux`, such as `check.ignore`. */
export function invalidValue(pkg: PackageRoot, key: string, expected: string): InvalidPantryError {
  const cause = new TypeError(`"roux.${key}" must be ${expected}`);
  return new InvalidPantryError(childPath(pkg.folder, MANIFEST), cause, `roux.${key}`);
}

/** Returns `read()`, or `undefined` if a declaration is invalid. That package's own check reports it. */
export function unlessInvalid<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InvalidPantryError) return undefined;
    throw error;
  }
}

/** The object at a property path below `roux`, or an empty one. */
export function sectionOf(
  pkg: PackageRoot | undefined,
  ...keys: string[]
): Record<string, unknown> {
  const parent = keys.length > 1 ? sectionOf(pkg, ...keys.slice(0, -1)) : declarationsOf(pkg);
  const { [keys.at(-1)!]: section = {} } = parent;
  if (isRecord(section)) return section;
  throw invalidValue(pkg!, keys.join('.'), 'an object');
}

function toPath(pkg: PackageRoot | undefined, key: string, value: unknown): string | undefined {
  if (value === undefined) return undefined;
  if (typeof value === 'string' && value !== '' && !path.win32.isAbsolute(value)) {
    return path.join(pkg!.folder, ...value.split(/[\\/]/));
  }
  throw invalidValue(pkg!, key, "a file's path from the package's folder");
}

function toStrings(pkg: PackageRoot | undefined, key: string, value: unknown = []): string[] {
  if (Array.isArray(value) && value.every((each) => typeof each === 'string')) return value;
  throw invalidValue(pkg!, key, 'a list of strings');
}

function isFileName(value: unknown): value is string {
  if (typeof value !== 'string' || !isNormalized(value.split('/'))) return false;
  // Brackets are allowed, as in `[id].js`, except in webpack's `[name]`.
  return !/[*?{}]|\[name\]/.test(value.replaceAll(NAME_PLACEHOLDER, ''));
}

/** Whether `request` matches `check.external`, the specifiers that the application provides. */
export function isExternal(request: string, external: readonly string[]): boolean {
  return external.some((name) =>
    name.endsWith('*') ? request.startsWith(name.slice(0, -1)) : request.split('?')[0] === name,
  );
}
