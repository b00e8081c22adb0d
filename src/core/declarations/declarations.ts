// What a pantry declares under `roux` in its `package.json` (spec.md#declarations).
// Each key has its own reader, so that a fault in one stops only the part of roux that uses it.

import path from 'node:path';
import { childPath } from '../../fs/disk';
import { isObject } from '../model/arguments';
import { InvalidPantryError } from '../model/errors';
import { MANIFEST, type PackageRoot } from './manifest';

/** The file names that may be each entry point, by key, best first. */
export type EntryPointNames = ReadonlyMap<string, readonly string[]>;

/** Absolute paths. */
export interface PreviewFiles {
  styles: string | undefined;
  script: string | undefined;
  template: string | undefined;
}

export interface CheckSettings {
  ignore: string[];
  external: string[];
}

/** Every key that roux knows, with the keys inside it where those are fixed. */
export const DECLARATION_KEYS: Readonly<Record<string, readonly string[] | undefined>> = {
  pantryRoot: undefined,
  entryPoints: undefined,
  helpers: undefined,
  preview: ['styles', 'script', 'template'],
  check: ['ignore', 'external'],
};

type Home = PackageRoot | undefined;

export function declaredEntryPoints(home: Home): EntryPointNames {
  return new Map(
    Object.entries(sectionOf(home, 'entryPoints')).map(([key, value]) => {
      const names: unknown[] = [value].flat();
      if (names.length > 0 && names.every(isFileName)) return [key, names];
      const expected = 'a file name with no folder, such as "index.ts", or a list of those';
      throw wrongShape(home!, `entryPoints.${key}`, expected);
    }),
  );
}

/** The absolute path of the helpers module. */
export function declaredHelpers(home: Home): string | undefined {
  return toPath(home, 'helpers', declarationsOf(home).helpers);
}

export function declaredPreview(home: Home): PreviewFiles {
  const { styles, script, template } = sectionOf(home, 'preview');
  return {
    styles: toPath(home, 'preview.styles', styles),
    script: toPath(home, 'preview.script', script),
    template: toPath(home, 'preview.template', template),
  };
}

export function declaredCheck(home: Home): CheckSettings {
  const { ignore, external } = sectionOf(home, 'check');
  return {
    ignore: toStrings(home, 'check.ignore', ignore),
    external: toStrings(home, 'check.external', external),
  };
}

/** All that stands under `roux`, unchecked. */
export function declarationsOf(home: Home): Record<string, unknown> {
  const declarations = home?.manifest.roux;
  return isRecord(declarations) ? declarations : {};
}

/** @param key The way from `roux`, such as `check.ignore`. */
export function wrongShape(home: PackageRoot, key: string, expected: string): InvalidPantryError {
  const cause = new TypeError(`"roux.${key}" must be ${expected}`);
  return new InvalidPantryError(childPath(home.folder, MANIFEST), cause, `roux.${key}`);
}

function sectionOf(home: Home, key: string): Record<string, unknown> {
  const { [key]: section = {} } = declarationsOf(home);
  if (isRecord(section)) return section;
  throw wrongShape(home!, key, 'an object');
}

function toPath(home: Home, key: string, value: unknown): string | undefined {
  if (value === undefined) return undefined;
  if (typeof value === 'string' && value !== '' && !path.win32.isAbsolute(value)) {
    return path.join(home!.folder, ...value.split(/[\\/]/));
  }
  throw wrongShape(home!, key, "a file's path from the package's folder");
}

function toStrings(home: Home, key: string, value: unknown = []): string[] {
  if (Array.isArray(value) && value.every((each) => typeof each === 'string')) return value;
  throw wrongShape(home!, key, 'a list of strings');
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return isObject(value) && !Array.isArray(value);
}

function isFileName(value: unknown): value is string {
  return typeof value === 'string' && !/^\.{0,2}$|[\\/]/.test(value);
}

/** Whether `check.external` says that the application supplies a name. */
export function isExternal(request: string, external: readonly string[]): boolean {
  return external.some((name) =>
    name.endsWith('*') ? request.startsWith(name.slice(0, -1)) : request.split('?')[0] === name,
  );
}
