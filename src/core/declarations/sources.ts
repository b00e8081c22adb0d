// Reads the declarations that say where a pantry's other sources are: load paths, aliases, examples,
// static folders and the setup of its template engines. None of them may lead out of the package.

import path from 'node:path';
import { childPath, contains, realPath } from '../../fs/disk';
import { memoized, memoizedRealPath, type Memo } from '../../fs/memo';
import { isNormalized, splitRequest } from '../model/ingredient-path';
import { EXAMPLE_FORMATS, invalidValue, declarationsOf, sectionOf } from './declarations';
import { declaredPackages, type PackageRoot } from './manifest';

/** Maps a specifier to a path. As in Node's `imports`, each `*` of `target` is the `*` of `key`. */
export interface Alias {
  key: string;
  /** Absolute. */
  target: string;
}

export interface DeclaredAlias extends Alias {
  /** Set if the target is in this dependency. `target` is then the path inside it. */
  dependency?: string;
}

export type ExampleFormat = (typeof EXAMPLE_FORMATS)[number];

export interface ExampleGlob {
  format: ExampleFormat;
  /** From the ingredient's folder. It may have `{name}`. */
  glob: string;
}

export interface StaticFolder {
  /** The segments of the URL that the catalog serves it at. */
  mount: string[];
  /** Absolute. */
  folder: string;
}

export interface EngineSettings {
  options: Record<string, unknown>;
  /** The absolute path of the setup module. */
  setup: string | undefined;
}

/** Absolute paths. */
export function declaredLoadPaths(pkg: PackageRoot): string[] {
  const { loadPaths = [] } = declarationsOf(pkg);
  const folders = Array.isArray(loadPaths) && loadPaths.map((each) => pathInside(pkg, each));
  if (folders && folders.every((folder) => folder !== undefined)) return folders;
  throw invalidValue(pkg, 'loadPaths', 'a list of folders inside the package, such as ["src"]');
}

/** A key with a list of targets gives one alias for each, in order. */
export function declaredAliases(pkg: PackageRoot): DeclaredAlias[] {
  return Object.entries(sectionOf(pkg, 'aliases')).flatMap(([key, targets]) =>
    [targets].flat().map((written) => {
      const invalid = (expected: string): Error => invalidValue(pkg, `aliases.${key}`, expected);
      if (/^$|^\.\.?\/|\*.*\*/.test(key)) {
        throw invalid('named like "@parts/*": not a relative path, and with one * at most');
      }
      const text = typeof written === 'string' ? written : '';
      if (key.includes('*') === text.includes('*')) {
        const target = text.startsWith('./') && pathInside(pkg, text);
        if (target) return { key, target };
        const { packageName: dependency, segments } = splitRequest(text);
        if (declaredPackages(pkg.manifest).includes(dependency) && isNormalized(segments))
          return { key, target: segments.join('/'), dependency };
      }
      const end = key.includes('*') ? '*' : 'file';
      throw invalid(
        `a path in the package such as "./src/${end}", one in a listed dependency such as ` +
          `"other/src/${end}", or a list of those`,
      );
    }),
  );
}

/** In the order in which they are declared. */
export function declaredExamples(pkg: PackageRoot | undefined): ExampleGlob[] {
  return Object.entries(sectionOf(pkg, 'examples')).flatMap(([key, globs]) => {
    const format = EXAMPLE_FORMATS.find((each) => each === key);
    if (!format) return [];
    return [globs].flat().map((glob) => {
      const isInside = typeof glob === 'string' && !/^$|^!|(^|[/\\{,])\.\.([/\\,}]|$)/.test(glob);
      if (isInside && !path.win32.isAbsolute(glob)) return { format, glob };
      const expected = 'a glob inside the ingredient, such as "demo/*.json", or a list of those';
      throw invalidValue(pkg!, `examples.${key}`, expected);
    });
  });
}

export function declaredEngine(pkg: PackageRoot | undefined, language: string): EngineSettings {
  const { setup } = sectionOf(pkg, 'templates', language);
  const file = setup === undefined ? undefined : pathInside(pkg!, setup);
  if (setup !== undefined && !file) {
    throw invalidValue(pkg!, `templates.${language}.setup`, "a module's path inside the package");
  }
  return { options: sectionOf(pkg, 'templates', language, 'options'), setup: file };
}

export function declaredStatic(pkg: PackageRoot): StaticFolder[] {
  return Object.entries(sectionOf(pkg, 'preview', 'static')).map(([url, written]) => {
    const [mount, folder] = [url.split('/').filter(Boolean), pathInside(pkg, written)];
    if (folder && url.startsWith('/') && isNormalized(mount)) return { mount, folder };
    const expected = 'a URL with a folder inside the package, such as { "/assets": "./dist" }';
    throw invalidValue(pkg, 'preview.static', expected);
  });
}

/** The absolute path for a declared one, unless it leaves the package, even by a symlink. */
function pathInside({ folder }: PackageRoot, value: unknown): string | undefined {
  if (typeof value !== 'string' || value === '' || path.win32.isAbsolute(value)) return undefined;
  const target = path.resolve(folder, ...value.split(/[\\/]/));
  return staysInside(folder, target) ? target : undefined;
}

/** Whether a path is in a package, even after its symlinks. Those of a package manager are allowed. */
export function staysInside(folder: string, target: string, memo?: Memo): boolean {
  if (!contains(folder, target)) return false;
  const isInstalled = contains(childPath(folder, 'node_modules'), target);
  return isInstalled || contains(memoized(memo, realPath, folder), memoizedRealPath(memo, target));
}
