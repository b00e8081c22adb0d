import Module, { type ResolveFnOutput, type ResolveHook } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Settings } from '../../core/resolution/config';
import {
  BY_PATH,
  findOverride,
  mayBeIngredientPath,
  resolveWith,
  type ResolverFormat,
} from './runtime';

type Context = Parameters<ResolveHook>[1];

type ResolveFilename = (
  request: string,
  parent?: { filename?: string | null } | null,
  isMain?: boolean,
  options?: { paths?: string[] },
) => string;

const internals = Module as unknown as {
  _resolveFilename: ResolveFilename;
  /** From Node 22.15. */
  registerHooks?(hooks: {
    resolve(
      specifier: string,
      context: Context,
      next: (specifier: string) => ResolveFnOutput,
    ): ResolveFnOutput;
  }): void;
};

const BY_URL: ResolverFormat<ResolveFnOutput> = {
  fileOf: ({ url }) => fileOf(url),
  specifierOf: ({ file, query }) => pathToFileURL(file).href + query,
};

let isHooked = false;

/** Makes ingredient paths work in `require` and `import`, in this thread. Later calls do nothing. */
export function hookNode(settings?: Settings): void {
  if (isHooked) return;
  isHooked = true;
  hookRequire(settings);
  if (internals.registerHooks) {
    internals.registerHooks({
      resolve: (specifier, { parentURL, conditions }, next) =>
        [...conditions].includes('require')
          ? next(specifier)
          : resolveWith(next, specifier, fileOf(parentURL), BY_URL, settings),
    });
  } else if (!isHooksThread()) {
    Module.register(pathToFileURL(__filename));
  }
}

/** No public hook reaches `require` on Node 20, or `require.resolve` on Node 22. */
function hookRequire(settings: Settings | undefined): void {
  const resolveFilename = internals._resolveFilename;
  internals._resolveFilename = function (request, parent, isMain, options) {
    const resolve = (each: string): string =>
      resolveFilename.call(this, each, parent, isMain, options);
    const importer = options?.paths?.[0] ?? parent?.filename ?? undefined;
    return resolveWith(resolve, request, importer, BY_PATH, settings);
  };
}

/** `--require` also runs in the hooks thread, which must not register the hook again. */
function isHooksThread(): boolean {
  const { isMainThread, parentPort } =
    require('node:worker_threads') as typeof import('node:worker_threads');
  return !isMainThread && !parentPort;
}

/** The hook for `import` before Node 22.15, which runs in a thread of its own. */
export const resolve: ResolveHook = async (specifier, context, next) => {
  if (!mayBeIngredientPath(specifier)) return next(specifier);
  const own = (async () => next(specifier))();
  const runtimeResult = await own.then(
    ({ url }) => ({ file: fileOf(url) }),
    (error: unknown) => ({ error }),
  );
  const override = findOverride(specifier, fileOf(context.parentURL), runtimeResult);
  return override ? next(BY_URL.specifierOf(override)) : own;
};

function fileOf(url: string | undefined): string | undefined {
  return url?.startsWith('file:') ? fileURLToPath(url) : undefined;
}
