// A Sass importer cannot ask the others and then go on, so it has to know what they would say.

import path from 'node:path';
import type { PackageRoot } from '../../core/declarations/manifest';
import { isFile } from '../../fs/disk';
import type { Task } from '../../async/task';
import { splitRequest } from '../../core/model/ingredient-path';
import { completions, STYLE_EXTENSIONS } from '../../core/model/languages';
import { Pantry } from '../../core/model/pantry';
import type { Settings } from '../../core/resolution/config';
import {
  findPantry,
  packageRootOf,
  rootOf,
  type FoundPantry,
} from '../../core/resolution/find-pantry';
import { ingredientNames } from '../../core/resolution/lookup';
import { sassRequest } from '../../core/resolution/specifier';
import { resolveImportTask, type ImportResult } from '../../core/resolution/resolve-import';
import { isLinked, type CanonicalPaths } from './canonical-paths';

export function packageRequest(url: string): string {
  return sassRequest(url.replace(/^pkg:/, ''));
}

/** `locateStyles`, for a file that Sass loads itself, so that it has to be spelt one way. */
export function* findStyles(
  url: string,
  importer: string | undefined,
  settings: Settings,
  canonicalPaths: CanonicalPaths,
): Task<ImportResult> {
  const outcome = yield* locateStyles(url, importer, settings);
  if (outcome.file === undefined) return outcome;
  const { packageName } = splitRequest(packageRequest(url));
  return { ...outcome, file: canonicalPaths.of(outcome, packageName, settings) };
}

/** The file for a URL that leads into a pantry. It may lack an extension, which Sass completes. */
export function* locateStyles(
  url: string,
  importer: string | undefined,
  settings: Settings,
): Task<ImportResult> {
  const isPkg = url.startsWith('pkg:');
  const request = packageRequest(url);
  const { packageName: name, segments } = splitRequest(request);
  if (!Pantry.isValidName(name)) return {};
  const outcome = yield* resolveImportTask({ request, key: 'sass', importer }, settings);
  if (outcome.file !== undefined) {
    const offered = isPkg ? offeredBy(outcome.packageRoot, request) : undefined;
    return { ...outcome, file: offered ?? outcome.file };
  }

  const pantry = yield* soundPantry(name, settings);
  if (!pantry) return isPkg ? {} : outcome;
  const packageRoot = packageRootOf(pantry, settings.memo);
  const { error, fallbackPackage } = outcome;
  // Sass's own importers would find the rest of a linked pantry too, but under another URL.
  if (!error && !(isLinked(name, packageRoot, settings) && isPantry(pantry, packageRoot)))
    return {};

  const offered = (isPkg || fallbackPackage) && offeredBy(packageRoot, request);
  if (offered) return { file: offered, packageRoot };
  // `pkg:` names any file of a package by its own path.
  if (error && !(isPkg && rootOf(pantry) === packageRoot.folder)) return outcome;
  const way = segments.length > 0 ? segments : ['index'];
  return { file: path.join(packageRoot.folder, ...way), packageRoot };
}

/** A fault in the package is `translate`'s to report, where an ingredient is asked for. */
function* soundPantry(name: string, settings: Settings): Task<FoundPantry | undefined> {
  try {
    return yield* findPantry(name, settings);
  } catch {
    return undefined;
  }
}

function isPantry(pantry: FoundPantry, { manifest }: PackageRoot): boolean {
  return 'roux' in manifest || ingredientNames(pantry).length > 0;
}

/** The style sheet that `exports`, or else the `sass` or `style` field, gives for a subpath. */
export function offeredBy(packageRoot: PackageRoot, request: string): string | undefined {
  const { packageName: name, segments } = splitRequest(request);
  const { exports, sass, style } = packageRoot.manifest;
  const fields = segments.length === 0 ? [sass, style] : [];
  const files = [
    ...(exports ? exportedFiles(packageRoot.folder, name, segments) : []),
    ...fields.flatMap((each) =>
      typeof each === 'string' ? path.join(packageRoot.folder, each) : [],
    ),
  ];
  return files.find((each) => STYLE_EXTENSIONS.includes(path.extname(each)) && isFile(each));
}

/** Sass asks `exports` for each file name that a URL may stand for. */
function exportedFiles(folder: string, name: string, segments: string[]): string[] {
  const { create } = require('enhanced-resolve') as typeof import('enhanced-resolve');
  const resolve = create.sync({ conditionNames: ['sass', 'style'], symlinks: false });
  const requestsFor = (way: string[]): string[] =>
    completions(way.at(-1)!, 'sass').map((last) => [name, ...way.slice(0, -1), last].join('/'));
  const own = segments.length > 0 ? requestsFor(segments) : [name];
  return [...own, ...requestsFor([...segments, 'index'])].flatMap((request) => {
    try {
      return resolve(folder, request) || [];
    } catch {
      return [];
    }
  });
}
