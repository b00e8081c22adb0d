// What a preview makes of an include that cannot be resolved, in any template language.

import { runSync } from '../async/task';
import { declaredCheck, isExternal } from '../core/declarations/declarations';
import { openPantry } from '../core/discovery/location';
import { nearestName } from '../core/model/hints';
import { splitRequest } from '../core/model/ingredient-path';
import { Pantry } from '../core/model/pantry';
import { findPantry, packageRootOf } from '../core/resolution/find-pantry';
import { ingredientHint, ingredientNames } from '../core/resolution/lookup';
import { settingsFor } from '../core/resolution/resolve-import';
import type { RenderHost } from './template-engine';

/** Whether `roux.check.external` lists the name, which makes it an empty slot. */
export function isSuppliedByApplication(name: string, pantry: RenderHost['pantry']): boolean {
  const location = openPantry(pantry.name, pantry.folder);
  return isExternal(name, declaredCheck(packageRootOf(location)).external);
}

/** Suggests the name that was probably meant, or else how to declare the template. */
export function missingTemplateHint(name: string, importer: string, host: RenderHost): string {
  const { packageName, segments } = splitRequest(name);
  const settings = settingsFor(importer, host.settings);
  const named =
    Pantry.isValidName(packageName) && runSync(findPantry(packageName, settings), 'resolveRequest');
  if (named && segments.length > 0)
    return ingredientHint(named, segments.join('/'), ingredientNames(named));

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
