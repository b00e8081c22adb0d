// What a render makes of an include that cannot be resolved, in any template language.

import { runSync } from '../async/task';
import { declaredCheck, isExternal } from '../core/declarations/declarations';
import { openPantry } from '../core/discovery/location';
import { nearestName } from '../core/model/hints';
import { splitRequest } from '../core/model/ingredient-path';
import { Pantry } from '../core/model/pantry';
import type { Settings } from '../core/resolution/config';
import { findPantry, packageRootOf } from '../core/resolution/find-pantry';
import { ingredientHint, ingredientNames } from '../core/resolution/lookup';
import { settingsFor } from '../core/resolution/resolve-import';
import type { RenderHost } from './template-engine';

/** Whether `roux.check.external` lists the name, which makes it an empty slot. */
export function isSuppliedByApplication(name: string, pantry: RenderHost['pantry']): boolean {
  const location = openPantry(pantry.name, pantry.folder);
  return isExternal(name, declaredCheck(packageRootOf(location)).external);
}

/** If the name starts with that of an installed package, why the rest is not one of its ingredients. */
export function missingIngredientHintFor(name: string, settings: Settings): string | undefined {
  const { packageName, segments } = splitRequest(name);
  if (segments.length === 0 || !Pantry.isValidName(packageName)) return undefined;
  const pantry = runSync(findPantry(packageName, settings), 'resolveRequest');
  return pantry && ingredientHint(pantry, segments.join('/'));
}

/** Suggests the name that was probably meant, or else how to declare the template. */
export function missingTemplateHint(name: string, importer: string, host: RenderHost): string {
  const hint = missingIngredientHintFor(name, settingsFor(importer, host.settings));
  if (hint) return hint;

  const { pantry } = host;
  const own = ingredientNames(openPantry(pantry.name, pantry.folder));
  const nearest = nearestName(
    name,
    own.map((each) => `${pantry.name}/${each}`),
  );
  return nearest
    ? `Did you mean "${nearest}"?`
    : 'If the application supplies it, list it in "roux.check.external".';
}
