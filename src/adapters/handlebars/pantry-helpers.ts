import { declaredHelpers } from '../../declarations/declarations';
import type { PantryHome } from '../../declarations/manifest';
import { explain } from '../../model/roux-error';
import type { Settings } from '../../resolution/config';
import { requireHelpers } from './helper-modules';
import type { HelperSet } from './helper-registry';

export interface ReachedPantry {
  name: string;
  home: PantryHome;
}

/** The helpers modules that these pantries declare (spec.md#declarations). */
export function helperModulesOf(
  pantries: Iterable<ReachedPantry>,
): { owner: string; file: string }[] {
  return [...pantries].flatMap(({ name, home }) => {
    const file = declaredHelpers(home);
    // Under an alias, a package is still a copy of itself.
    const owner = typeof home.manifest.name === 'string' ? home.manifest.name : name;
    return file ? { owner, file } : [];
  });
}

export function helpersOfPantries(
  pantries: Iterable<ReachedPantry>,
  settings: Settings,
  track: (input: string) => void,
): HelperSet[] {
  return helperModulesOf(pantries).map(({ owner, file }) => {
    try {
      return { owner, helpers: requireHelpers(file, settings, track) };
    } catch (error) {
      throw new Error(
        `The helpers of "${owner}" cannot be loaded from ${file}: ${explain(error)}`,
        {
          cause: error,
        },
      );
    }
  });
}
