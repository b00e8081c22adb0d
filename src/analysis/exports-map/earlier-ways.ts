// Ways into a package that new keys would otherwise shut or hide.

import path from 'node:path';
import { readManifest } from '../../core/declarations/manifest';
import { SCRIPT_EXTENSIONS } from '../../core/model/languages';
import type { OwnTarget } from './ingredient-keys';
import { isConditions, type ExportsMap, type ExportTarget } from '../../core/declarations/exports';
import { type Layout } from './layout';

/** For each condition: the fields that a map silences, and the files that tools try without them. */
const ROOT_FIELDS = [
  { condition: 'types', fields: ['types', 'typings'], endings: ['.d.ts', '/index.d.ts'] },
  { condition: 'sass', fields: ['sass'], unnamed: ['_index.scss', 'index.scss'] },
  { condition: 'style', fields: ['style'] },
  { condition: 'browser', fields: ['browser'] },
  { condition: 'module', fields: ['module'] },
  { condition: 'default', fields: ['main'], unnamed: ['index.js', 'index.json'] },
];

/** The target of `.`: what the package's bare name gave without a map. */
export function rootTarget(layout: Layout, isFirstMap: boolean): ExportTarget | undefined {
  const { isFile } = layout;
  const conditions = ROOT_FIELDS.flatMap(({ condition, fields, endings, unnamed = [] }) => {
    const named = fields
      .map((field) => layout.home.manifest[field])
      .find((value): value is string => typeof value === 'string' && value !== '');
    const target = named
      ? complete(toTarget(named), endings ?? ['.js', '.json', '/index.js'], isFile)
      : isFirstMap && unnamed.map(toTarget).find(isFile);
    return target ? [[condition, target] as const] : [];
  });
  return conditions.length > 0 ? Object.fromEntries(conditions) : undefined;
}

function toTarget(file: string): string {
  return `./${path.posix.join('.', file.replaceAll('\\', '/'))}`;
}

/** A field may leave out the extension, and a target may not. The file may be yet to be built. */
function complete(target: string, endings: string[], isFile: (file: string) => boolean): string {
  const found = ['', ...endings].map((ending) => toTarget(target + ending)).find(isFile);
  if (found || path.posix.extname(target)) return found ?? target;
  return toTarget(target + (/\/\.?$/.test(target) ? endings.at(-1) : endings[0]));
}

/** What a new key would have resolved to before, and has to go on resolving to. */
export interface Inherited {
  target?: ExportTarget;
  /** The pattern that the key overrides, where the file that it resolved to is unknown. */
  shadows?: string;
}

export type Inherit = (key: string, own: OwnTarget) => Inherited;

/** Without a map, `require` finds a file by its path, and tries extensions and index files. */
export function inheritFromDisk(layout: Layout): Inherit {
  const { isFile } = layout;
  const asFile = (target: string): string[] => [target, `${target}.js`, `${target}.json`];
  const asFolder = (target: string): string[] => [`${target}/index.js`, `${target}/index.json`];
  function mainOf(folder: string): string[] {
    const main = readManifest(path.join(layout.home.folder, folder))?.main;
    if (typeof main !== 'string') return [];
    const target = toTarget(`${folder}/${main}`);
    return [...asFile(target), ...asFolder(target)].map(toTarget);
  }

  return (key) => {
    if (key.endsWith('/*')) return layout.kindOf(key) === 'folder' ? { target: key } : {};
    return { target: asFile(key).find(isFile) ?? [...mainOf(key), ...asFolder(key)].find(isFile) };
  };
}

/** What a pattern such as `./*` gave: a file, a script yet to be built, or a closing `null`. */
export function inheritFromPatterns(map: ExportsMap, layout: Layout): Inherit {
  // In Node's order: https://nodejs.org/api/esm.html#resolution-algorithm-specification
  const patterns = Object.keys(map)
    .filter((key) => key.split('*').length === 2 && (map[key] !== null || key !== './*'))
    .sort((a, b) => b.indexOf('*') - a.indexOf('*') || b.length - a.length)
    .map((pattern) => ({ pattern, parts: pattern.split('*') as [string, string] }));

  return (key, own) => {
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
      const isScript = SCRIPT_EXTENSIONS.includes(path.extname(file));
      if (isScript && isConditions(own) && 'default' in own) return file;
      if (!layout.kindOf(folderBefore(template))) shadows ??= match.pattern;
      return undefined;
    });
    return { target, shadows };
  };
}

function folderBefore(target: string): string {
  return target.replace(/[^/]*\*.*/s, '');
}

/** The target with each file replaced, or dropped where `replace` returns `undefined`. */
function mapFiles(
  target: ExportTarget,
  replace: (file: string) => string | undefined,
): ExportTarget | undefined {
  if (typeof target === 'string') return replace(target);
  if (Array.isArray(target)) {
    const fallbacks = target
      .map((each) => mapFiles(each, replace))
      .filter((it) => it !== undefined);
    return fallbacks.length > 1 ? fallbacks : fallbacks[0];
  }
  if (!isConditions(target)) return null;
  const conditions = Object.entries(target).flatMap(([condition, each]) => {
    const value = mapFiles(each, replace);
    return value === undefined ? [] : [[condition, value] as const];
  });
  return conditions.length > 0 ? Object.fromEntries(conditions) : undefined;
}
