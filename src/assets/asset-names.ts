// The names that `rouxAsset` takes in a template, such as `@acme/ui/icon/assets/sprite.svg#close`.

import { runSync } from '../async/task';
import type { Ingredient } from '../core/model/ingredient';
import { isNormalized } from '../core/model/ingredient-path';
import type { Settings } from '../core/resolution/config';
import { matchRequest } from '../core/resolution/lookup';
import { findPublicFile, isVisible } from './public-files';
import { urlPathOf } from './url-path';

export const ASSET_HELPER = 'rouxAsset';

export interface NamedAsset {
  ingredient: Ingredient;
  /** The path after `assets/`. */
  segments: string[];
  /** Its real path, if there is such a public file. */
  file: string | undefined;
}

/** Throws for what cannot be the name of a public file. `fragment` has its `#`, or is `''`. */
export function splitAssetName(name: unknown): { request: string; fragment: string } {
  const [, request = '', fragment = ''] = /^([^#]*)([^]*)/.exec(String(name))!;
  const segments = request.split('/');
  const isPublic = segments.slice(1, -1).includes('assets') && segments.every(isVisible);
  if (isPublic && isNormalized(segments)) return { request, fragment };
  throw new TypeError(
    `${ASSET_HELPER} takes the name of a public file, "<ingredient path>/assets/<file>", ` +
      `but got ${typeof name === 'string' ? `"${name}"` : String(name)}.`,
  );
}

/** The URL that an application serves the file at. */
export function assetUrl(name: unknown, base = '/'): string {
  const { request, fragment } = splitAssetName(name);
  return base.replace(/[^/]$/, '$&/') + urlPathOf(request) + fragment;
}

/** `undefined` if `request` is not in the `assets` of an ingredient. It has no fragment. */
export function findAsset(request: string, settings: Settings): NamedAsset | undefined {
  const target = runSync(matchRequest(request, settings), 'resolveRequest');
  if (target?.rest[0] !== 'assets') return undefined;
  const { ingredient } = target;
  const segments = target.rest.slice(1);
  return { ingredient, segments, file: findPublicFile(ingredient, segments) };
}
