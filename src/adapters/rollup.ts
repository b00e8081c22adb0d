import type { Plugin, ResolvedId } from 'rollup';
import { toSettings, type Config } from '../resolution/config';
import { passOn, resolveModuleId } from './module-id';

/**
 * Lets Rollup import ingredient paths. Put it after any alias plugin.
 *
 * @example
 * export default { input: 'main.js', plugins: [rouxPlugin(), nodeResolve(), commonjs()] };
 */
export function rouxPlugin(config?: Config): Plugin {
  const settings = toSettings(config);
  const waitingImporters = new Set<string | undefined>();
  return {
    name: 'roux',

    async resolveId(source, importer, options) {
      const resolveElsewhere = (other: string): Promise<ResolvedId | null> =>
        this.resolve(other, importer, { ...options, skipSelf: true });
      const outcome = await resolveModuleId(source, importer, settings);
      if (outcome.id) return (await resolveElsewhere(outcome.id)) ?? outcome.id;
      return passOn(
        outcome,
        () => resolveElsewhere(source),
        ({ files }) => {
          if (!this.meta.watchMode) return;
          for (const file of files) this.addWatchFile(file);
          waitingImporters.add(importer);
        },
      );
    },

    // Rollup would otherwise remember, from build to build, that an import led nowhere.
    shouldTransformCachedModule: ({ id }) => waitingImporters.has(id) || null,
  };
}
