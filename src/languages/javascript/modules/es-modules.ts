// Imports a pantry's ES modules with Node's own loader. Their URLs end in `?roux=<scope id>`, so
// that Node runs them again for each scope, and so that the hooks leave all other modules alone.

import { AsyncResource } from 'node:async_hooks';
import Module, { isBuiltin } from 'node:module';
import { fileURLToPath } from 'node:url';
import { isTypeScript } from '../../../core/model/languages';
import type { Settings } from '../../../core/resolution/config';
import type { Track } from '../../../fs/file-cache';
import { readSource } from '../../read-source';
import { compile, formatOf, rememberForStacks } from './compile';
import { installHooks } from './import-hooks';
import { resolveModule, urlOf } from './resolve';

export type Namespace = Record<string, unknown>;

/** `_compile` is undocumented, but stable: Babel, ts-node and tsx all depend on it. */
export type CompilableModule = Module & {
  _compile(code: string, file: string, format: string): void;
};

interface Scope {
  settings: Settings;
  track: Track;
  require(file: string): unknown;
  variablesOf(file: string): object;
}

/** Node's own versions of what Jest replaces in the modules that it loads, such as this one. */
export const native = (() => {
  const module = new Module(__filename) as CompilableModule;
  const code =
    'module.exports = { import: (url) => import(url), Module: require("module"), global }';
  module._compile(code, __filename, 'commonjs');
  return module.exports as {
    import(url: string): Promise<Namespace>;
    Module: typeof Module;
    global: object;
  };
})();

/** It is random, since another copy of roux may have hooks in the same process. */
const QUERY = `?roux=${Math.random().toString(36).slice(2, 8)}-`;

/** Generated code reaches them through a global symbol. */
const scopes: Scope[] = [];

/** A hook may run an AMD file. Its errors then belong to the async context of the scope's import. */
const asyncContexts = new Map<Scope, AsyncResource>();

export function importInScope(scope: Scope, file: string): Promise<Namespace> {
  if (scopes.length === 0) {
    Reflect.set(native.global, Symbol.for(QUERY), scopes);
    installHooks(native.Module, { resolve, load }, QUERY);
  }
  if (!scopes.includes(scope)) scopes.push(scope);
  asyncContexts.set(scope, new AsyncResource('roux'));
  return native.import(scopedUrlOf(file, scopes.indexOf(scope)));
}

function scopedUrlOf(file: string, index: number): string {
  return (isBuiltin(file) ? `roux:${file}` : urlOf(file)) + QUERY + index;
}

function parseScopedUrl(url: string): { file: string; index: number; scope: Scope } {
  const index = Number(url.split(QUERY)[1]);
  const file = url.startsWith('file:') ? fileURLToPath(url) : new URL(url).pathname;
  return { file, index, scope: scopes[index]! };
}

function resolve(parentUrl: string, specifier: string, foundUrl?: string): string | undefined {
  if (foundUrl && !/^(file|node):/.test(foundUrl)) return foundUrl;
  const { file: importer, index, scope } = parseScopedUrl(parentUrl);
  const found = foundUrl?.startsWith('file:') ? fileURLToPath(foundUrl) : undefined;
  const { file, isExternal } =
    resolveModule({ specifier, importer, isRequire: false, found }, scope.settings) ?? {};
  return file && (isExternal ? urlOf(file) : scopedUrlOf(file, index));
}

/** A file in any other format becomes an ES module that re-exports what the scope requires. */
function load(url: string): string {
  const { file, index, scope } = parseScopedUrl(url);
  const call = (method: 'require' | 'variablesOf'): string =>
    `globalThis[Symbol.for('${QUERY}')][${index}].${method}(${JSON.stringify(file)})`;
  const loadedNames = (): string[] =>
    Object.keys(
      Object(asyncContexts.get(scope)!.runInAsyncScope(() => scope.require(file))) as object,
    );
  if (isBuiltin(file) || file.endsWith('.json')) return reexport(call('require'), loadedNames());

  scope.track(file);
  const isCompiled = isTypeScript(file) || file.endsWith('.jsx');
  const code = isCompiled ? compile(file, readSource(file), 'module') : readSource(file);
  const format = formatOf(code);
  if (format === 'amd') return reexport(call('require'), loadedNames());
  if (format === 'commonjs') return reexport(call('require'), exportNamesOf(file, code, scope));
  const header = headerFor(code, call('variablesOf'));
  rememberForStacks(url, header.length, isCompiled ? 'module' : undefined);
  return header + code.replace(/^#!/, '//');
}

/** Declares the CommonJS variables that an ES module uses, as bundlers and TypeScript allow. */
function headerFor(code: string, variables: string): string {
  const isUndeclared = (name: string): boolean =>
    new RegExp(`\\b${name}\\b`).test(code) &&
    !new RegExp(`\\b(const|let|var|function|as|import)\\s+${name}\\b`).test(code);
  const names = ['require', '__filename', '__dirname'].filter(isUndeclared);
  // Node's `import.meta.resolve` would block this thread while the hooks thread waits for it.
  const meta = code.includes('import.meta') ? `Object.assign(import.meta, ${variables}.meta);` : '';
  return names.length > 0 ? `${meta}const { ${names.join()} } = ${variables};` : meta;
}

/** Finds them without running the file, with the lexer that Node uses for this. */
function exportNamesOf(
  importer: string,
  code: string,
  scope: Scope,
  seen = new Set([importer]),
): string[] {
  const lexer = require('cjs-module-lexer') as typeof import('cjs-module-lexer');
  const { exports, reexports } = lexer.parse(code);
  const inherited = reexports.flatMap((specifier) => {
    const file = resolveModule({ specifier, importer, isRequire: true }, scope.settings)?.file;
    if (!file || !/\.c?js$/.test(file) || seen.has(file)) return [];
    return exportNamesOf(file, readSource(file), scope, seen.add(file));
  });
  return [...exports, ...inherited];
}

function reexport(expression: string, names: readonly string[]): string {
  const named = [...new Set(names)]
    .filter((name) => name !== 'default')
    .map((name) => JSON.stringify(name))
    .map((name, index) => `const _${index} = all?.[${name}]; export { _${index} as ${name} };`);
  return [`const all = ${expression}; export default all;`, ...named].join('\n');
}
