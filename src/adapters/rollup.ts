import path from 'node:path';
import type { Plugin, ResolvedId } from 'rollup';
import { isConditions } from '../core/declarations/exports';
import { enclosingPackage, MANIFEST, type PackageRoot } from '../core/declarations/manifest';
import { splitRequest } from '../core/model/ingredient-path';
import { toSettings, type Config, type Settings } from '../core/resolution/config';
import { resolveImport, type Import, type ImportResult } from '../core/resolution/resolve-import';
import { contains, realPath } from '../fs/disk';
import { fileOfId, parseImport, resolveWithFallback, withoutIngredientsQuery } from './shared';

type Resolve = (specifier: string) => Promise<ResolvedId | null>;

/**
 * Lets Rollup import ingredient paths. Put it after any alias plugin. An import of a missing entry
 * point or a private file fails the build.
 *
 * @throws {TypeError} If `config` is invalid.
 * @example
 * export default { input: 'main.js', plugins: [rouxPlugin(), nodeResolve(), commonjs()] };
 */
export function rouxPlugin(config?: Config): Plugin {
  const settings = toSettings(config);
  const failedImporters = new Set<string | undefined>();
  return {
    name: 'roux',

    async resolveId(specifier, importer, options) {
      const resolveWithoutRoux: Resolve = (other) =>
        this.resolve(other, importer, { ...options, skipSelf: true });
      const template = withoutIngredientsQuery(specifier);
      if (template) {
        const resolved = await this.resolve(template, importer, { skipSelf: false });
        return resolved && { id: `${fileOfId(resolved.id)}?ingredients`, moduleSideEffects: true };
      }
      const imported = parseImport(specifier, importer);
      const result = await resolveDeduped(imported, settings, (other) =>
        this.resolve(other, importer, { skipSelf: true }),
      );
      if (result.file !== undefined) {
        const resolved = await resolveWithoutRoux(result.file + imported.query);
        return resolved ?? realPath(result.file) + imported.query;
      }
      return resolveWithFallback(
        result,
        () => resolveWithoutRoux(specifier),
        ({ files }) => {
          if (!this.meta.watchMode) return;
          for (const file of files) this.addWatchFile(file);
          failedImporters.add(importer);
        },
      );
    },

    async load(id) {
      const template = withoutIngredientsQuery(id);
      if (!template) return null;
      const { ingredientsModuleOf } =
        require('./ingredients-module') as typeof import('./ingredients-module');
      const { code, error, warnings, files, missingFiles } = await ingredientsModuleOf(
        template,
        settings,
      );
      for (const file of [...files, ...(this.meta.watchMode ? missingFiles : [])])
        this.addWatchFile(file);
      for (const message of warnings) this.warn(message);
      return error ? this.error(error.message) : code;
    },

    // Otherwise Rollup's cache keeps an unresolved import unresolved in every later build.
    shouldTransformCachedModule: ({ id }) => failedImporters.has(id) || null,
  };
}

/** Resolves in the copy of the pantry that the other plugins choose, so that `dedupe` applies. */
async function resolveDeduped(
  imported: Import,
  settings: Settings,
  resolve: Resolve,
): Promise<ImportResult> {
  const result = await resolveImport(imported, settings);
  const { packageName: name } = splitRequest(imported.request);
  if (result.file === undefined || settings.pantries?.[name]) return result;
  const { folder, manifest } = result.packageRoot;
  const subpath = exportedSubpathOf(result.packageRoot);
  if (!subpath || (imported.importer && contains(folder, imported.importer))) return result;

  const resolved = await resolve(name + subpath.slice(1)).catch(() => null);
  if (!resolved || resolved.external || !path.isAbsolute(resolved.id)) return result;
  const file = fileOfId(resolved.id);
  const copy = !contains(folder, file) && enclosingPackage(path.dirname(file));
  if (!copy || copy.name !== manifest.name) return result;
  return resolveImport(imported, { ...settings, pantries: { [name]: copy.folder } });
}

/** Any subpath that the package's `exports` allows. Resolving it reveals the package's folder. */
function exportedSubpathOf({ manifest: { exports } }: PackageRoot): string | undefined {
  if (!exports) return `./${MANIFEST}`;
  const keys = isConditions(exports) ? Object.keys(exports) : ['default'];
  if (keys.some((key) => !key.startsWith('.'))) return '.';
  return [`./${MANIFEST}`, '.'].find((key) => keys.includes(key));
}
