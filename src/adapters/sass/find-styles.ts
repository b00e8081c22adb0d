// A Sass importer cannot ask the others and then go on, so it has to know what they would say.

import path from 'node:path';
import type { PantryHome } from '../../declarations/manifest';
import { isFile } from '../../io/disk';
import type { Task } from '../../io/task';
import { splitRequest } from '../../model/ingredient-path';
import { completions, STYLE_EXTENSIONS } from '../../model/languages';
import { Pantry } from '../../model/pantry';
import type { Settings } from '../../resolution/config';
import { findPantry, homeOf, rootOf, type FoundPantry } from '../../resolution/find-pantry';
import { ingredientNames } from '../../resolution/lookup';
import { sassRequest } from '../../resolution/request-syntax';
import { translate, type Outcome } from '../requests';
import { isLinked, type Spellings } from './spellings';

export function packageRequest(url: string): string {
  return sassRequest(url.replace(/^pkg:/, ''));
}

/** `locateStyles`, for a file that Sass loads itself, so that it has to be spelt one way. */
export function* findStyles(
  url: string,
  importer: string | undefined,
  settings: Settings,
  spellings: Spellings,
): Task<Outcome> {
  const outcome = yield* locateStyles(url, importer, settings);
  if (outcome.file === undefined) return outcome;
  const { packageName } = splitRequest(packageRequest(url));
  return { ...outcome, file: spellings.of(outcome, packageName, settings) };
}

/** The file for a URL that leads into a pantry. It may lack an extension, which Sass completes. */
export function* locateStyles(
  url: string,
  importer: string | undefined,
  settings: Settings,
): Task<Outcome> {
  const isPkg = url.startsWith('pkg:');
  const request = packageRequest(url);
  const { packageName: name, segments } = splitRequest(request);
  if (!Pantry.isValidName(name)) return {};
  const outcome = yield* translate({ request, key: 'sass', importer }, settings);
  if (outcome.file !== undefined) {
    const offered = isPkg ? offeredBy(outcome.home, request) : undefined;
    return { ...outcome, file: offered ?? outcome.file };
  }

  const pantry = yield* soundPantry(name, settings);
  if (!pantry) return isPkg ? {} : outcome;
  const home = homeOf(pantry, settings.memo);
  const { error, openHome } = outcome;
  // Sass's own importers would find the rest of a linked pantry too, but under another URL.
  if (!error && !(isLinked(name, home, settings) && isPantry(pantry, home))) return {};

  const offered = (isPkg || openHome) && offeredBy(home, request);
  if (offered) return { file: offered, home };
  // `pkg:` names any file of a package by its own path.
  if (error && !(isPkg && rootOf(pantry) === home.folder)) return outcome;
  const way = segments.length > 0 ? segments : ['index'];
  return { file: path.join(home.folder, ...way), home };
}

/** A fault in the package is `translate`'s to report, where an ingredient is asked for. */
function* soundPantry(name: string, settings: Settings): Task<FoundPantry | undefined> {
  try {
    return yield* findPantry(name, settings);
  } catch {
    return undefined;
  }
}

function isPantry(pantry: FoundPantry, { manifest }: PantryHome): boolean {
  return 'roux' in manifest || ingredientNames(pantry).length > 0;
}

/** The style sheet that `exports`, or else the `sass` or `style` field, gives for a subpath. */
export function offeredBy(home: PantryHome, request: string): string | undefined {
  const { packageName: name, segments } = splitRequest(request);
  const { exports, sass, style } = home.manifest;
  const fields = segments.length === 0 ? [sass, style] : [];
  const files = [
    ...(exports ? exportedFiles(home.folder, name, segments) : []),
    ...fields.flatMap((each) => (typeof each === 'string' ? path.join(home.folder, each) : [])),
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
