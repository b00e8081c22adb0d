import { declaredPreview, type PreviewFiles } from '../../core/declarations/declarations';
import { MANIFEST, readManifest, type PackageRoot } from '../../core/declarations/manifest';
import { declaredExamples } from '../../core/declarations/sources';
import { entryPointNamesIn, entryPointNamesOf } from '../../core/discovery/location';
import type { DefaultEntryPoint } from '../../core/model/entry-points';
import type { Ingredient } from '../../core/model/ingredient';
import { findExampleFiles, type ExampleFile } from '../../examples/files';
import { childPath, isFile, pathIn, realPath } from '../../fs/disk';
import type { Track } from '../../fs/file-cache';
import { Listings } from '../../fs/listings';
import { Memo, memoized } from '../../fs/memo';
import { templateOf } from '../../languages';
import { RenderError } from './errors';
import type { ResolvedOptions } from './options';

/** The real path of an entry point, if the ingredient has it. */
export function entryFile(
  { path, entryPoints }: Ingredient,
  key: DefaultEntryPoint,
): string | undefined {
  const entryPoint = entryPoints[key];
  return entryPoint ? realPath(pathIn(path, entryPoint.filename)) : undefined;
}

/** Tracks every file that is one of these entry points, or would be if it existed. By default, all. */
export function trackEntryPoints(
  { path, entryPoints }: Ingredient,
  options: ResolvedOptions,
  track: Track,
  keys?: readonly DefaultEntryPoint[],
): void {
  for (const [key, names] of entryPointNamesIn(
    path,
    entryPointNamesOf(readPackage(options, track)),
  )) {
    if (keys && !keys.includes(key as DefaultEntryPoint)) continue;
    // A predicate may have picked another name.
    const picked = entryPoints[key as DefaultEntryPoint]?.filename ?? [];
    for (const name of names.concat(picked)) track(pathIn(path, name));
  }
}

/** Tracks the folders that it searches, so that a new file is noticed. */
export function exampleFilesOf(
  ingredient: Ingredient,
  options: ResolvedOptions,
  track: Track,
): ExampleFile[] {
  const globs = declaredExamples(readPackage(options, track));
  if (globs.length === 0) return [];
  const listings = new Listings(new Memo());
  const files = findExampleFiles(ingredient, globs, listings);
  for (const folder of [ingredient.path, ...listings.takeNewFolders()]) track(folder);
  return files;
}

/** Whether there is HTML to render: from its template, or from an example that brings its own. */
export function hasMarkup(ingredient: Ingredient, options: ResolvedOptions): boolean {
  if (templateOf(ingredient)) return true;
  return exampleFilesOf(ingredient, options, () => {}).some(({ format }) => format !== 'data');
}

/** An ingredient with no preview is shown as a guide: a page of prose. */
export function hasPreview(ingredient: Ingredient, options: ResolvedOptions): boolean {
  const { preview, previewScript } = ingredient.entryPoints;
  return !!(preview ?? previewScript) || hasMarkup(ingredient, options);
}

/** The real paths of what the pantry declares under `roux.preview`. */
export function previewFiles(options: ResolvedOptions, track: Track): PreviewFiles {
  const declared = declaredPreview(readPackage(options, track));
  const check = (key: keyof PreviewFiles): string | undefined => {
    const file = declared[key];
    if (file === undefined) return undefined;
    track(file);
    if (isFile(file)) return realPath(file);
    throw new RenderError(
      `"roux.preview.${key}" names ${file}, but there is no such file.`,
      childPath(options.folder, MANIFEST),
    );
  };
  return { styles: check('styles'), script: check('script'), template: check('template') };
}

export function readPackage({ folder, settings }: ResolvedOptions, track: Track): PackageRoot {
  track(childPath(folder, MANIFEST));
  return { folder, manifest: memoized(settings.memo, readManifest, folder) ?? {} };
}
