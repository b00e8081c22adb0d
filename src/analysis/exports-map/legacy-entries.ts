// How a package resolved before roux added its keys: through legacy entry fields such as `main`,
// through plain file paths, or through patterns. The new map preserves what it can of that, and
// `pathsClosedBy` lists the rest.

import path from 'node:path';
import { isConditions, type ExportsMap, type ExportTarget } from '../../core/declarations/exports';
import { readManifest } from '../../core/declarations/manifest';
import { foldersWithin } from '../../core/discovery/folders';
import { compareStrings } from '../../core/model/collections';
import { hasExtension } from '../../core/model/languages';
import { segmentsBetween } from '../../fs/disk';
import { mapConditions, type GeneratedTarget, type Layout } from './generated-keys';

/**
 * The `package.json` fields that tools ignore once there is a map, by the condition that replaces
 * them. `defaults` are the files that tools try when the field is absent.
 */
const LEGACY_ENTRY_FIELDS = Object.entries<Record<string, string[]>>({
  types: { fields: ['types', 'typings'], suffixes: ['.d.ts', '/index.d.ts'] },
  sass: { fields: ['sass'], defaults: ['_index.scss', 'index.scss'] },
  style: { fields: ['style'] },
  browser: { fields: ['browser'] },
  module: { fields: ['module'] },
  default: { fields: ['main'], defaults: ['index.js', 'index.json'] },
});

/** The target of `.` that preserves what the package's bare name resolved to. */
export function legacyRootTarget(layout: Layout, isFirstMap: boolean): ExportTarget | undefined {
  const { isFile, pkg } = layout;
  return mapConditions(LEGACY_ENTRY_FIELDS, ({ fields = [], suffixes, defaults = [] }) => {
    const file = fields
      .map((field) => pkg.manifest[field])
      .find((value): value is string => typeof value === 'string' && value !== '');
    if (file) return withSuffix(toTarget(file), suffixes ?? ['.js', '.json', '/index.js'], isFile);
    return isFirstMap ? defaults.map(toTarget).find(isFile) : undefined;
  });
}

function toTarget(file: string): string {
  return `./${path.posix.join('.', file.replaceAll('\\', '/'))}`;
}

/** A legacy field may omit the extension, but a target may not. The file may not be built yet. */
function withSuffix(target: string, suffixes: string[], isFile: (file: string) => boolean): string {
  const found = ['', ...suffixes].map((suffix) => toTarget(target + suffix)).find(isFile);
  if (found || path.posix.extname(target)) return found ?? target;
  return toTarget(target + (/\/\.?$/.test(target) ? suffixes.at(-1) : suffixes[0]));
}

/**
 * Finds the `target` that a new key resolved to before it was added, which has to be preserved. If
 * that cannot be determined, `shadows` is the pattern that the key overrides.
 */
type Inherit = (
  key: string,
  generated: GeneratedTarget,
) => { target?: ExportTarget; shadows?: string };

/** Without a map, `require` finds a file by its path, and tries extensions and index files. */
export function inheritFromDisk(layout: Layout): Inherit {
  const { isFile } = layout;
  const asFile = (target: string): string[] => [target, `${target}.js`, `${target}.json`];
  const asFolder = (target: string): string[] => [`${target}/index.js`, `${target}/index.json`];
  function mainOf(folder: string): string[] {
    const main = readManifest(path.join(layout.pkg.folder, folder))?.main;
    if (typeof main !== 'string') return [];
    const target = toTarget(`${folder}/${main}`);
    return [...asFile(target), ...asFolder(target)].map(toTarget);
  }

  return (key) => {
    if (key.endsWith('/*')) return layout.kindOf(key) === 'folder' ? { target: key } : {};
    return { target: asFile(key).find(isFile) ?? [...mainOf(key), ...asFolder(key)].find(isFile) };
  };
}

/** Keeps what a pattern such as `./*` resolved to: a file, a script not built yet, or `null`. */
export function inheritFromPatterns(map: ExportsMap, layout: Layout): Inherit {
  // In Node's order: https://nodejs.org/api/esm.html#resolution-algorithm-specification
  const patterns = Object.keys(map)
    .filter((key) => key.split('*').length === 2 && (map[key] !== null || key !== './*'))
    .sort((a, b) => b.indexOf('*') - a.indexOf('*') || b.length - a.length)
    .map((pattern) => ({ pattern, parts: pattern.split('*') as [string, string] }));

  return (key, generated) => {
    const isFolder = key.endsWith('/*');
    const candidates = patterns.filter(({ parts }) => key.startsWith(parts[0]));
    const match = candidates.find(
      ({ pattern, parts }) => key.endsWith(parts[1]) && key.length >= pattern.length,
    );
    // A pattern such as `./*.svg` may have matched some of the folder's files.
    const partial = isFolder ? candidates.find(({ parts }) => parts[1] !== '') : undefined;
    let shadows = partial?.pattern;
    if (!match) return { shadows };

    const star = key.slice(match.parts[0].length, key.length - match.parts[1].length);
    const target = mapFiles(map[match.pattern]!, (template) => {
      const file = template.replaceAll('*', star);
      if (isFolder ? layout.kindOf(folderBefore(file)) : layout.isFile(file)) return file;
      const isScript = hasExtension(file, 'javaScript');
      if (isScript && isConditions(generated) && 'default' in generated) return file;
      if (!layout.kindOf(folderBefore(template))) shadows ??= match.pattern;
      return undefined;
    });
    return { target, shadows };
  };
}

function folderBefore(target: string): string {
  return target.replace(/[^/]*\*.*/s, '');
}

/** Maps each file in a target. A file is dropped if `replace` returns `undefined`. */
function mapFiles(
  target: ExportTarget,
  replace: (file: string) => string | undefined,
): ExportTarget | undefined {
  const mapTarget = (each: ExportTarget): ExportTarget | undefined => mapFiles(each, replace);
  if (typeof target === 'string') return replace(target);
  if (Array.isArray(target)) {
    const fallbacks = target.map(mapTarget).filter((each) => each !== undefined);
    return fallbacks.length > 1 ? fallbacks : fallbacks[0];
  }
  return isConditions(target) ? mapConditions(Object.entries(target), mapTarget) : null;
}

const NEVER_IMPORTED = /^\.|^[A-Z]+$|\.md$|[-.]lock(\.\w+)?$/;

/** The subpaths, without `./`, that can be imported without a map but not with the new one. */
interface ClosedPaths {
  /** Files, by their exact paths. */
  files: string[];
  /** Paths that `require` completes with an extension or an index file. */
  shortPaths: string[];
}

export function pathsClosedBy(map: ExportsMap, folder: string): ClosedPaths {
  const openFolders = Object.keys(map).filter((key) => key.endsWith('/*') && map[key] === key);
  const isClosed = (subpath: string): boolean =>
    !(`./${subpath}` in map) &&
    !openFolders.some((each) => `./${subpath}`.startsWith(each.slice(0, -1)));
  const files = [...foldersWithin(folder)].flatMap(([each, entries]) =>
    entries
      .filter((entry) => !entry.isDirectory() && !NEVER_IMPORTED.test(entry.name))
      .map(({ name }) => [...segmentsBetween(folder, each), name].join('/')),
  );
  const shortPaths = [...new Set(files.flatMap(shortPathsOf))];
  return {
    files: files.filter(isClosed).sort(compareStrings),
    shortPaths: shortPaths.filter((each) => !(`./${each}` in map)).sort(compareStrings),
  };
}

function shortPathsOf(file: string): string[] {
  const [, stem] = /^(.+)\.(?:js|json|node)$/s.exec(file) ?? [];
  if (!stem) return [];
  const [, folder] = /^(.+)\/(?:index|package)$/s.exec(stem) ?? [];
  return folder ? [stem, folder] : [stem];
}
