import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { findPublicFile, isVisible, STATIC } from '../../assets/public-files';
import { urlPathOf } from '../../assets/url-path';
import { INGREDIENT_FILE } from '../../core/model/entry-points';
import type { Ingredient } from '../../core/model/ingredient';
import type { Pantry } from '../../core/model/pantry';
import { lookUpLoaded } from '../../core/resolution/lookup';
import { contains, realPath, segmentsBetween, stat } from '../../fs/disk';
import { folderUrl } from '../render/urls';
import type { ModelSelector } from '../render/variants';

export const README = /^readme\.md$/i;

const IMAGE = /\.(apng|avif|bmp|gif|ico|jpe?g|png|svg|webp)$/i;

export interface PreviewTarget {
  ingredient: Ingredient;
  selector: ModelSelector;
}

/** What a relative URL in Markdown points to. */
export type LinkTarget = { hash: string } & (
  | { kind: 'index' }
  | { kind: 'docs'; name: string }
  | ({ kind: 'preview' } & PreviewTarget)
  | { kind: 'asset'; url: string }
  /** It may not exist, or may be private: see `findImage`. */
  | { kind: 'image'; segments: string[] }
);

/**
 * Accepts both a path on disk, such as `../icon/ingredient.md`, and a route, such as `../icon/docs`.
 * @param file The Markdown file that contains the URL.
 * @param packageRoot A URL that starts with a slash starts from here, as on GitHub.
 */
export function resolveLink(
  href: string,
  file: string,
  pantry: Pantry,
  packageRoot: string,
): LinkTarget | undefined {
  const url = href.startsWith('/')
    ? URL.parse(`.${href}`, pathToFileURL(packageRoot + path.sep).href)
    : URL.parse(href, pathToFileURL(file).href);
  const target = url && toFilePath(url);
  if (!target) return undefined;
  const { hash } = url;
  const inIngredient = contains(pantry.path, target) && ingredientTarget(url, target, pantry);
  if (inIngredient) return inIngredient;

  const folder = README.test(path.basename(target)) ? path.dirname(target) : target;
  if (folder === packageRoot || folder === pantry.path) return { kind: 'index', hash };
  if (!contains(packageRoot, target) || !IMAGE.test(target)) return undefined;
  return { kind: 'image', segments: segmentsBetween(packageRoot, target), hash };
}

/** Dotfiles and files of other packages are never found, not even through a symlink. */
export function findImage(
  packageRoot: string,
  segments: readonly string[],
): { file: string; mtimeMs: number } | undefined {
  const isPublicImage = (names: readonly string[]): boolean =>
    names.every((name) => isVisible(name) && name !== 'node_modules') &&
    IMAGE.test(names.at(-1) ?? '');
  const [folder, file] = [realPath(packageRoot), realPath(path.join(packageRoot, ...segments))];
  const stats =
    isPublicImage(segments) &&
    contains(folder, file) &&
    isPublicImage(segmentsBetween(folder, file)) &&
    stat(file);
  return stats && stats.isFile() ? { file, mtimeMs: stats.mtimeMs } : undefined;
}

export function selectorOf(variant?: string | null, modelPath?: string | null): ModelSelector {
  return { ...(typeof variant === 'string' && { variant }), ...(modelPath && { modelPath }) };
}

function ingredientTarget(url: URL, target: string, pantry: Pantry): LinkTarget | undefined {
  const match = lookUpLoaded(pantry, segmentsBetween(pantry.path, target));
  if (!match) return undefined;
  const { ingredient, rest } = match;
  const { hash, searchParams: query } = url;
  const page = rest.join('/');
  if (['', 'docs', INGREDIENT_FILE].includes(page) || README.test(page))
    return { kind: 'docs', name: ingredient.name, hash };
  if (page === 'preview') {
    const selector = selectorOf(query.get('variant'), query.get('modelPath'));
    return { kind: 'preview', ingredient, selector, hash };
  }
  const assetPath = rest[0] === 'assets' ? rest.slice(1) : rest[0] === STATIC ? rest : [];
  if (!findPublicFile(ingredient, assetPath)) return undefined;
  return {
    kind: 'asset',
    url: `${folderUrl(ingredient.name)}assets/${urlPathOf(assetPath.join('/'))}`,
    hash,
  };
}

function toFilePath(url: URL): string | undefined {
  try {
    return path.resolve(fileURLToPath(url));
  } catch {
    // The URL has a malformed escape, or an escaped slash.
    return undefined;
  }
}
