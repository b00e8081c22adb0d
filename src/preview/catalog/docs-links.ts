import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { findPublicFile, isVisible, STATIC } from '../../assets/public-files';
import { urlPathOf } from '../../assets/url-path';
import { contains, realPath, segmentsBetween, stat } from '../../fs/disk';
import { MARKER } from '../../core/model/entry-points';
import type { Ingredient } from '../../core/model/ingredient';
import type { Pantry } from '../../core/model/pantry';
import { lookUpLoaded } from '../../core/resolution/lookup';
import { folderUrl } from '../render/urls';
import type { Choice } from '../render/variants';

export const README = /^readme\.md$/i;

const PICTURE = /\.(apng|avif|bmp|gif|ico|jpe?g|png|svg|webp)$/i;

export interface PreviewTarget {
  ingredient: Ingredient;
  choice: Choice;
}

/** What the catalog has for a relative URL. */
export type Target = { hash: string } & (
  | { kind: 'home' }
  | { kind: 'docs'; name: string }
  | ({ kind: 'preview' } & PreviewTarget)
  | { kind: 'asset'; url: string }
  /** One that may be published, if it is there: see `findPicture`. */
  | { kind: 'picture'; way: string[] }
);

/**
 * Takes both a path as it is on disk, such as `../icon/ingredient.md`, and a route.
 * @param file The Markdown file that wrote the URL.
 * @param home The package's folder, from which a URL with a first slash starts, as on GitHub.
 */
export function targetOf(
  written: string,
  file: string,
  pantry: Pantry,
  home: string,
): Target | undefined {
  const url = written.startsWith('/')
    ? URL.parse(`.${written}`, pathToFileURL(home + path.sep).href)
    : URL.parse(written, pathToFileURL(file).href);
  const place = url && placeOf(url);
  if (!place) return undefined;
  const { hash } = url;
  const inIngredient = contains(pantry.path, place) && ingredientTarget(url, place, pantry);
  if (inIngredient) return inIngredient;

  const folder = README.test(path.basename(place)) ? path.dirname(place) : place;
  if (folder === home || folder === pantry.path) return { kind: 'home', hash };
  if (!contains(home, place) || !PICTURE.test(place)) return undefined;
  return { kind: 'picture', way: segmentsBetween(home, place), hash };
}

/** Never a dotfile or another package's file, by its name or by a link. */
export function findPicture(
  home: string,
  way: readonly string[],
): { file: string; changed: number } | undefined {
  const isOwn = (names: readonly string[]): boolean =>
    names.every((name) => isVisible(name) && name !== 'node_modules') &&
    PICTURE.test(names.at(-1) ?? '');
  const [folder, file] = [realPath(home), realPath(path.join(home, ...way))];
  const stats =
    isOwn(way) && contains(folder, file) && isOwn(segmentsBetween(folder, file)) && stat(file);
  return stats && stats.isFile() ? { file, changed: stats.mtimeMs } : undefined;
}

export function choiceOf(variant?: string | null, modelPath?: string | null): Choice {
  return { ...(typeof variant === 'string' && { variant }), ...(modelPath && { modelPath }) };
}

function ingredientTarget(url: URL, place: string, pantry: Pantry): Target | undefined {
  const match = lookUpLoaded(pantry, segmentsBetween(pantry.path, place));
  if (!match) return undefined;
  const { ingredient, rest } = match;
  const { hash, searchParams: query } = url;
  const page = rest.join('/');
  if (['', 'docs', MARKER].includes(page)) return { kind: 'docs', name: ingredient.name, hash };
  if (page === 'preview') {
    const choice = choiceOf(query.get('variant'), query.get('modelPath'));
    return { kind: 'preview', ingredient, choice, hash };
  }
  const way = rest[0] === 'assets' ? rest.slice(1) : rest[0] === STATIC ? rest : [];
  if (!findPublicFile(ingredient, way)) return undefined;
  return {
    kind: 'asset',
    url: `${folderUrl(ingredient.name)}assets/${urlPathOf(way.join('/'))}`,
    hash,
  };
}

function placeOf(url: URL): string | undefined {
  try {
    return path.resolve(fileURLToPath(url));
  } catch {
    // It has a malformed escape, or one that hides a slash.
    return undefined;
  }
}
