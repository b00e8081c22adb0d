import path from 'node:path';
import type { Plugin, ResolvedId } from 'rollup';
import { enclosingPackage, MANIFEST, type PackageRoot } from '../core/declarations/manifest';
import { isConditions } from '../core/declarations/exports';
import { contains, realPath } from '../fs/disk';
import { splitRequest } from '../core/model/ingredient-path';
import { toSettings, type Config, type Settings } from '../core/resolution/config';
import { fileOfId, importOf, passOn } from './module-id';
import { resolveImport, type Import, type ImportResult } from '../core/resolution/resolve-import';

type Resolve = (source: string) => Promise<ResolvedId | null>;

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
      const resolveElsewhere: Resolve = (other) =>
        this.resolve(other, importer, { ...options, skipSelf: true });
      const wanted = importOf(source, importer);
      const outcome = await outcomeInChosenCopy(wanted, settings, (other) =>
        this.resolve(other, importer, { skipSelf: true }),
      );
      if (outcome.file !== undefined) {
        return (
          (await resolveElsewhere(outcome.file + wanted.query)) ??
          realPath(outcome.file) + wanted.query
        );
      }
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

/** Which copy of a pantry is meant is for the other plugins to say: they may `dedupe`. */
async function outcomeInChosenCopy(
  wanted: Import,
  settings: Settings,
  resolve: Resolve,
): Promise<ImportResult> {
  const outcome = await resolveImport(wanted, settings);
  const { packageName: name } = splitRequest(wanted.request);
  if (outcome.file === undefined || settings.pantries?.[name]) return outcome;
  const subpath = openSubpathOf(outcome.packageRoot);
  const isOwn = wanted.importer && contains(outcome.packageRoot.folder, wanted.importer);
  const found = subpath && !isOwn && (await resolve(name + subpath.slice(1)).catch(() => null));
  if (!found || found.external || !path.isAbsolute(found.id)) return outcome;

  const file = fileOfId(found.id);
  const chosen =
    !contains(outcome.packageRoot.folder, file) && enclosingPackage(path.dirname(file));
  if (!chosen || chosen.name !== outcome.packageRoot.manifest.name) return outcome;
  return resolveImport(wanted, { ...settings, pantries: { [name]: chosen.folder } });
}

/** One that the package lets anyone resolve. */
function openSubpathOf({ manifest: { exports } }: PackageRoot): string | undefined {
  if (!exports) return `./${MANIFEST}`;
  const keys = isConditions(exports) ? Object.keys(exports) : ['default'];
  if (keys.some((key) => !key.startsWith('.'))) return '.';
  return [`./${MANIFEST}`, '.'].find((key) => keys.includes(key));
}
