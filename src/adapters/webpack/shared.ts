// What the support for webpack, Rspack and their loaders has in common.

import path from 'node:path';
import type { Compiler, LoaderContext } from 'webpack';
import { INGREDIENT_FILE } from '../../core/model/entry-points';
import { splitRequest } from '../../core/model/ingredient-path';
import { toSettings } from '../../core/resolution/config';
import { findPackage } from '../../core/resolution/find-package';
import { settingsFor, type Import, type ImportResult } from '../../core/resolution/resolve-import';
import { contains, nearestFolderWith, realPath } from '../../fs/disk';

/** In a request, an unescaped `#` would start a fragment. */
export function escapePath(file: string): string {
  return file.replaceAll('#', '\0#');
}

/** A bundler may print an error's stack instead of its message, and the stack shows only roux's code. */
export function withoutStack(error: Error): Error {
  return Object.assign(error, { stack: error.message });
}

/** The importing file, with `#` and `?` unescaped, or else its folder. */
export function importerOf(folder: string | false, issuer?: string | null): string | undefined {
  const file = issuer?.replace(/[\0\u200b](?=[#?])/g, '');
  return file && path.isAbsolute(file) ? file : folder || undefined;
}

/** Whether `resolve.modules` or `tsconfig.json` may map an ingredient path to another file. */
export function mayOverride(options: { modules?: unknown[]; tsConfig?: unknown }): boolean {
  return !!options.tsConfig || !!options.modules?.flat().some((each) => each !== 'node_modules');
}

/**
 * Whether the bundler should resolve an import itself: it is not an ingredient path, the package
 * has a file to fall back to, or the application overrides the ingredient.
 */
export async function isLeftToBundler(
  imported: Import,
  result: ImportResult,
  hasOverrides: boolean,
  resolveWithoutRoux: () => Promise<string | false | undefined>,
): Promise<boolean> {
  if (result.file === undefined && !result.error) return true;
  const hasFallback = result.file === undefined && !!result.fallbackPackage;
  const file = (hasFallback || hasOverrides) && (await resolveWithoutRoux());
  return !!file && (hasFallback || isOverride(file, imported, result));
}

/** An override is a file in another ingredient than roux's `result`, or outside the pantry. */
function isOverride(file: string, imported: Import, result: ImportResult): boolean {
  const real = realPath(file);
  if (result.file !== undefined && contains(realPath(result.packageRoot.folder), real)) {
    const ingredient = nearestFolderWith(INGREDIENT_FILE, real);
    return !!ingredient && ingredient !== nearestFolderWith(INGREDIENT_FILE, realPath(result.file));
  }
  // The plugin's `config` may choose another copy of the pantry than the installed one.
  const defaults = settingsFor(imported.importer, toSettings());
  const installed = findPackage(splitRequest(imported.request).packageName, defaults);
  return !installed || !contains(realPath(installed.folder), real);
}

/**
 * Calls `prepare` before the named loader runs on a module, so that it can change the context.
 * https://webpack.js.org/api/compilation-hooks/#normalmoduleloader
 */
export function beforeLoader(
  compiler: Compiler,
  packageName: string,
  prepare: (context: LoaderContext<object>) => void,
): void {
  compiler.hooks.compilation.tap('roux', (compilation) => {
    const { loader } = compiler.webpack.NormalModule.getCompilationHooks(compilation);
    loader.tap('roux', (context, { loaders }) => {
      const isUsed = loaders.some((each) => each.loader.split(/[\\/]/).includes(packageName));
      if (isUsed) prepare(context);
    });
  });
}

type StyleResolverWrapper = (
  resolve: (folder: string, request: string) => Promise<string>,
  context: LoaderContext<object>,
  folder: string,
  request: string,
) => Promise<string>;

/** Sends each import that `sass-loader` or `css-loader` resolves through `wrapper`. */
export function wrapStyleResolver(
  compiler: Compiler,
  language: 'sass' | 'css',
  wrapper: StyleResolverWrapper,
): void {
  beforeLoader(compiler, `${language}-loader`, (context) => {
    const getResolve = context.getResolve.bind(context);
    context.getResolve = (options) => {
      const resolve = getResolve(options);
      if (options?.dependencyType !== language) return resolve;
      return ((folder: string, request: string, done?: (error: unknown, file?: string) => void) => {
        const resolved = wrapper(resolve, context, folder, request);
        return done ? void resolved.then((file) => done(null, file), done) : resolved;
      }) as typeof resolve;
    };
  });
}
