// Ways into a package that new keys would otherwise shut or hide.

import path from 'node:path';
import { SCRIPT_EXTENSIONS } from '../model/languages';
import { isConditions, type ExportsMap, type ExportTarget, type Layout } from './layout';

/** For each condition: the fields that a map silences, and the files that tools try without them. */
const ROOT_FIELDS = [
  { condition: 'types', fields: ['types', 'typings'], endings: ['.d.ts', '/index.d.ts'] },
  { condition: 'sass', fields: ['sass'], unnamed: ['_index.scss', 'index.scss'] },
  { condition: 'style', fields: ['style'] },
  { condition: 'browser', fields: ['browser'] },
  { condition: 'module', fields: ['module'] },
  { condition: 'default', fields: ['main'], unnamed: ['index.js'] },
];

/** The target of `.`: what the package's bare name gave without a map. */
export function rootTarget(layout: Layout, isFirstMap: boolean): ExportTarget | undefined {
  const isFile = (target: string): boolean => layout.kindOf(target) === 'file';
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

/**
 * What a pattern such as `./*` gave for a key, where an explicit key has to go on giving it:
 * a compiled script, or the `null` that closes a group.
 */
export function patternReader(
  map: ExportsMap,
): (key: string, isScript: (target: string) => boolean) => ExportTarget | undefined {
  const patterns = Object.keys(map)
    .filter((key) => key.includes('*') && (map[key] !== null || key !== './*'))
    .sort((a, b) => b.indexOf('*') - a.indexOf('*') || b.length - a.length)
    .map((key) => ({ target: map[key]!, parts: key.split('*') as [string, string] }));

  return (key, isScript) => {
    const match = patterns.find(({ parts }) => key.startsWith(parts[0]) && key.endsWith(parts[1]));
    if (!match) return undefined;
    const star = key.slice(match.parts[0].length, key.length - match.parts[1].length);
    const fill = (target: ExportTarget): ExportTarget | undefined => {
      if (typeof target === 'string') {
        const file = target.replaceAll('*', star);
        return SCRIPT_EXTENSIONS.includes(path.extname(file)) && isScript(file) ? file : undefined;
      }
      if (!isConditions(target)) return target && target.map(fill).find(Boolean);
      const filled = Object.entries(target).flatMap(([condition, each]) => {
        const value = fill(each);
        return value === undefined ? [] : [[condition, value] as const];
      });
      return filled.length > 0 ? Object.fromEntries(filled) : undefined;
    };
    return fill(match.target);
  };
}
