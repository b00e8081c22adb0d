// What a map changes for a package's users, and what it leaves them to set up.

import type { PackageRoot } from '../core/declarations/manifest';
import type { Closed, ExportsMap, ExportsPlan } from '../analysis/exports-map';
import { isConditions, type ExportTarget } from '../core/declarations/exports';
import { isObject } from '../core/model/arguments';
import { isTypeScript } from '../core/model/languages';
import { groupIntoMap } from '../core/model/collections';
import { count } from './terminal';

/** A longer list of one folder's paths is given by its size and an example. */
const MAX_PATHS_PER_FOLDER = 20;

/** Names each specifier that may no longer resolve as it did. */
export function exportsChangeNotes(plan: ExportsPlan, name: string): string[] {
  const specifierOf = (key: string): string => `"${name}${key.slice(1)}"`;
  return [
    ...plan.removed.map((key) => `"exports" no longer has "${key}", for ${specifierOf(key)}.`),
    ...plan.changed.map((key) => `The conditions or the target of ${specifierOf(key)} changed.`),
    ...plan.shadowing.map(
      ([key, pattern]) =>
        `${specifierOf(key)} now resolves through its own key, not through "${pattern}".`,
    ),
  ];
}

export function typeScriptNotes(map: ExportsMap): string[] {
  const notes: string[] = [];
  const typeScript = Object.keys(map).find((key) => leadsToTypeScript(map[key]));
  if (typeScript) {
    notes.push(
      `The map leads to TypeScript, as at "${typeScript}", which Node does not run in node_modules.`,
      '  Bundlers compile it. For Node, set "default" to a compiled script.',
    );
  }
  return notes;
}

function leadsToTypeScript(target: ExportTarget | undefined): boolean {
  return isConditions(target) && typeof target.default === 'string' && isTypeScript(target.default);
}

export function firstMapNotes(name: string, { manifest }: PackageRoot, closed: Closed): string[] {
  const notes: string[] = [];
  if (isObject(manifest.browser)) {
    notes.push(
      'Not every bundler applies the "browser" object to a file that a map resolves. ' +
        'Add a "browser" condition for each of these that others import:',
      ...Object.keys(manifest.browser).map((file) => `  ${file}`),
    );
  }
  if (isObject(manifest.typesVersions)) {
    notes.push('TypeScript ignores "typesVersions" where it reads a map. Add "types" conditions.');
  }
  notes.push(
    'A map closes every path that it has no key for: Markdown, licences and hidden files too.',
    'No extension or index file is tried any more, which closes these short paths:',
    ...pathLines(name, closed.shortPaths),
  );
  if (closed.files.length === 0) return notes;
  return [
    ...notes,
    'The map has no key for some files. These are open without it; add a key for any that others import:',
    ...pathLines(name, closed.files),
  ];
}

function pathLines(name: string, subpaths: string[]): string[] {
  return [...groupIntoMap(subpaths, (each) => each.split('/')[0]!)].flatMap(([top, inTop]) =>
    inTop.length > MAX_PATHS_PER_FOLDER
      ? `  ${name}/${top}/: ${count(inTop.length, 'path')}, such as ${name}/${inTop[0]}`
      : inTop.map((each) => `  ${name}/${each}`),
  );
}
