import path from 'node:path';
import { packageOfRoot, readManifest } from '../declarations/manifest';
import type { PantryPlace } from '../discovery/place';
import { realPath } from '../io/disk';
import { recall, type Memo } from '../io/memo';
import type { Task } from '../io/task';
import { isObject } from '../model/arguments';
import { splitRequest } from '../model/ingredient-path';
import type { Language } from '../model/languages';
import type { Pantry } from '../model/pantry';
import type { Settings } from '../resolution/config';
import { findPantry, isLoaded, rootOf } from '../resolution/find-pantry';
import { ingredientNames } from '../resolution/lookup';
import { findFile } from './file-requests';
import type { Destination } from './link';

/** Follows a request that names no ingredient into the package that it starts with. */
export function* lookInPackage(
  request: string,
  language: Language,
  settings: Settings & { from: string },
): Task<Pick<Destination, 'file' | 'miss'>> {
  const { packageName, segments } = splitRequest(request);
  const pantry = packageName === '' ? undefined : yield* findPantry(packageName, settings);
  const beside = path.resolve(settings.from, '..', request);
  const noPackage = { miss: { kind: 'package', name: packageName, base: beside } } as const;
  if (!pantry) return noPackage;

  // Handlebars has no resolver of its own to go on with.
  const isTemplate = language === 'handlebars';
  if (segments.length === 0) return isTemplate ? noPackage : {};
  const root = rootOf(pantry);
  const name = segments.join('/');
  if (!isTemplate) {
    const folder = packageOfRoot(root, settings.memo)?.folder ?? root;
    const file = findFile(path.join(folder, name), language);
    if (file) return { file };
    if (isExported(name, recall(settings.memo, readManifest, folder)?.exports)) return {};
  }
  if (recallIngredientNames(pantry, settings.memo).length === 0) return isTemplate ? noPackage : {};
  return { miss: { kind: 'ingredient', pantry, name, base: realPath(path.join(root, name)) } };
}

/** Whether `exports` maps the subpath. A bare `./*` says nothing about what exists. */
function isExported(name: string, exports: unknown): boolean {
  return Object.keys(isObject(exports) ? exports : {}).some((key) => {
    const [before = '', after] = key.slice('./'.length).split('*');
    return after === undefined ? name === before : before !== '' && name.startsWith(before);
  });
}

export function recallIngredientNames(pantry: Pantry | PantryPlace, memo?: Memo): string[] {
  const names = memo?.tableOf<string[]>(ingredientNames) ?? new Map<string, string[]>();
  const key = `${isLoaded(pantry)}\0${rootOf(pantry)}`;
  if (!names.has(key)) names.set(key, ingredientNames(pantry));
  return names.get(key)!;
}
