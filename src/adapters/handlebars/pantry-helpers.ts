import { declaredHelpers } from '../../core/declarations/declarations';
import type { PackageRoot } from '../../core/declarations/manifest';
import { formatError } from '../../core/model/roux-error';
import type { Settings } from '../../core/resolution/config';
import { requireHelpers } from './helper-modules';
import type { HelperSet } from './helper-registry';

export interface ReachedPantry {
  name: string;
  home: PackageRoot;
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
        `The helpers of "${owner}" cannot be loaded from ${file}: ${formatError(error)}`,
        {
          cause: error,
        },
      );
    }
  });
}
