// Runs a model or a helpers module, and the pantry's files that it imports.
//
// An ES module goes through Node's `import()`, with hooks. CommonJS and AMD go through Node's
// `Module`, which needs no global hook. That also runs an ES module, compiled to CommonJS, where
// the caller is synchronous or where Node refuses a file that bundlers accept.

import Module, { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { types } from 'node:util';
import once from 'lodash/once';
import { isObject } from '../../../core/model/arguments';
import { isTypeScript } from '../../../core/model/languages';
import { formatError } from '../../../core/model/roux-error';
import type { Settings } from '../../../core/resolution/config';
import { codeOf } from '../../../fs/disk';
import type { Track } from '../../../fs/file-cache';
import { readSource } from '../../read-source';
import type { Position } from '../../reference';
import { SourceError } from '../../source-error';
import { amdScope } from '../amd';
import {
  compile,
  ESM_API,
  formatOf,
  IMPORT_PREFIX,
  originalPosition,
  parseJson,
  TopLevelAwaitError,
  type Target,
} from './compile';
import { resolveModule, type ModuleRequest, type ResolvedModule } from './resolve';

type Exports = Record<string, unknown>;

/** `_compile` is undocumented, but stable: Babel, ts-node and tsx all depend on it. */
type CommonJsModule = Module & {
  _compile(code: string, file: string, format: string): void;
  isEsm?: boolean;
  wrapperArguments?: unknown[];
};

const FS_MODULE = /^(node:)?fs(\/promises)?$/;

const ID_PREFIX = `${Math.random().toString(36).slice(2, 8)}-`;

/** The scopes that have ES modules. Generated code reaches them through a global symbol. */
const scopes = new Map<string, ModuleScope>();

/** For each file or URL that a stack may name, what maps a position in it back to the source. */
const positionMaps = new Map<string, (position: Position) => Position>();

/** Node's own versions of what Jest replaces in the modules that it loads, such as this one. */
const native = once(() => {
  const module = new Module(__filename) as CommonJsModule;
  const code = 'module.exports = { import: (url) => import(url), Module: require("module"), global };';
  module._compile(code, __filename, 'commonjs');
  return module.exports as { import(url: string): Promise<Exports>; Module: typeof Module; global: object };
});

const installHooksOnce = once(() => {
  const { installHooks } = require('./import-hooks') as typeof import('./import-hooks');
  const scopeOf = (url: string): ModuleScope => scopes.get(url.slice(url.lastIndexOf('=') + 1))!;
  Reflect.set(native().global, Symbol.for(ID_PREFIX), scopes);
  installHooks(
    native().Module,
    {
      resolve: (parent, specifier, found) => scopeOf(parent).resolveUrl(parent, specifier, found),
      load: (url) => scopeOf(url).esmSourceOf(url),
    },
    ID_PREFIX,
  );
});

/**
 * Each scope runs its own copy of the pantry's files. So a new scope sees edits, and one model
 * cannot change the data of another. `track` gets every file that they import or read.
 */
export class ModuleScope {
  static #count = 0;
  readonly #id = ID_PREFIX + ++ModuleScope.#count;
  readonly #modules = new Map<string, CommonJsModule>();

  constructor(
    private readonly settings: Settings,
    private readonly track: Track,
  ) {}

  /** The default export if there is one, and otherwise all exports. */
  requireMain(file: string): unknown {
    const exports = this.require(file);
    const hasDefault = isObject(exports) && exports.__esModule && 'default' in exports;
    return hasDefault ? exports.default : exports;
  }

  /** The same, for a module that may use top-level `await`. A promise that it exports is awaited. */
  async importMain(file: string): Promise<unknown> {
    this.track(file);
    const text = readSource(file);
    if (file.endsWith('.json') || formatOf(text) !== 'module') return this.requireMain(file);
    const namespace = await this.#import(file);
    return 'default' in namespace ? namespace.default : { ...namespace };
  }

  /** `file` is one of the pantry's, or the `fs` module. */
  require(file: string): unknown {
    if (FS_MODULE.test(file)) return withTracking(require(file) as object, this.track);
    const known = this.#modules.get(file);
    if (known) return known.exports;

    const module = new Module(file) as CommonJsModule;
    this.#modules.set(file, module);
    this.track(file);
    try {
      const text = readSource(file);
      if (file.endsWith('.json')) module.exports = parseJson(file, text);
      else this.#run(module, file, text);
    } catch (error) {
      this.#modules.delete(file);
      throw error;
    }
    module.loaded = true;
    return module.exports;
  }

  #run(module: CommonJsModule, file: string, text: string): void {
    const format = formatOf(text);
    const isCompiled = format === 'module' || isTypeScript(file) || /\bimport\s*\(/.test(text);
    const code = isCompiled ? compile(file, text, 'commonjs') : text;
    const load = (specifier: string): unknown => this.#requireFrom(module, specifier);
    const header = `(function (${ESM_API}${format === 'amd' ? ', define, require' : ''}) {`;
    Object.assign(module, {
      filename: file,
      paths: createRequire(file).resolve.paths('package') ?? [],
      require: load,
      isEsm: format === 'module' && code.includes('"__esModule"'),
      wrapperArguments: [this.#esmApi(file), ...amdScope(module, load)],
    });
    rememberPositions(file, header, isCompiled && { file, text, target: 'commonjs' });
    const footer = '\n}).apply(this, module.wrapperArguments);';
    module._compile(header + withoutHashbang(code) + footer, file, 'commonjs');
  }

  #requireFrom(parent: CommonJsModule, given: string): unknown {
    const isRequire = !given.startsWith(IMPORT_PREFIX);
    const specifier = isRequire ? given : given.slice(IMPORT_PREFIX.length);
    const { file, isExternal } = this.#resolve({ specifier, importer: parent.filename, isRequire });
    const exports = isExternal ? this.#requireExternal(parent, file) : this.require(file);
    return isRequire ? exports : this.#namespaceOf(file, exports);
  }

  #requireExternal(parent: CommonJsModule, file: string): unknown {
    if (FS_MODULE.test(file)) return this.require(file);
    try {
      return Module.prototype.require.call(parent, file);
    } catch (error) {
      // Yarn's Plug'n'Play cannot `require` an ES module.
      if (codeOf(error) === 'ERR_REQUIRE_ESM') return this.require(file);
      throw error;
    }
  }

  /** As in Node, the default export of CommonJS is `module.exports`, even if it has `__esModule`. */
  #namespaceOf(file: string, exports: unknown): Exports {
    const named = Object(exports) as Exports;
    if (types.isModuleNamespaceObject(exports)) return { ...named, __esModule: true };
    if (this.#modules.get(file)?.isEsm) return named;
    return { __proto__: named, ...named, default: exports, __esModule: true };
  }

  #resolve(request: ModuleRequest): ResolvedModule {
    const resolved = resolveModule(request, this.settings);
    if (resolved) return resolved;
    // This throws Node's own error, unless Node remembers a file that is gone.
    return { file: createRequire(request.importer).resolve(request.specifier), isExternal: false };
  }

  #esmApi(importer: string): { import(specifier: unknown): Promise<unknown>; meta: object } {
    const resolve = (specifier: unknown): ResolvedModule =>
      this.#resolve({ specifier: String(specifier), importer, isRequire: false });
    return {
      import: async (specifier) => {
        const { file, isExternal } = resolve(specifier);
        return isExternal && !FS_MODULE.test(file) ? native().import(urlOf(file)) : this.#import(file);
      },
      meta: {
        url: urlOf(importer),
        filename: importer,
        dirname: path.dirname(importer),
        resolve: (specifier: string) => urlOf(resolve(specifier).file),
        env: process.env,
      },
    };
  }

  async #import(file: string): Promise<Exports> {
    try {
      installHooksOnce();
      scopes.set(this.#id, this);
      return await native().import(this.#scopedUrlOf(file));
    } catch (error) {
      if (!isRefusal(error)) throw error;
      try {
        return this.#namespaceOf(file, this.require(file));
      } catch (second) {
        throw second instanceof TopLevelAwaitError ? error : second;
      }
    }
  }

  /** For the `resolve` hook. */
  resolveUrl(parentUrl: string, specifier: string, foundUrl?: string): string | undefined {
    if (foundUrl && !/^(file|node):/.test(foundUrl)) return foundUrl;
    const found = foundUrl?.startsWith('file:') ? fileURLToPath(foundUrl) : undefined;
    const request = { specifier, importer: fileURLToPath(parentUrl), isRequire: false, found };
    const { file, isExternal } = resolveModule(request, this.settings) ?? {};
    return file && (isExternal && !FS_MODULE.test(file) ? urlOf(file) : this.#scopedUrlOf(file));
  }

  /** For the `load` hook. Any other format gets an ES module that re-exports `require(file)`. */
  esmSourceOf(url: string): string {
    const file = url.startsWith('file:') ? fileURLToPath(url) : new URL(url).pathname;
    const scope = `globalThis[Symbol.for('${ID_PREFIX}')].get('${this.#id}')`;
    const reexport = (names: string[]): string =>
      reexportOf(`${scope}.require(${JSON.stringify(file)})`, names);
    const evaluatedNames = (): string[] => Object.keys(Object(this.require(file)) as object);
    if (FS_MODULE.test(file) || file.endsWith('.json')) return reexport(evaluatedNames());

    this.track(file);
    const text = readSource(file);
    const isCompiled = isTypeScript(file) || file.endsWith('.jsx');
    const code = isCompiled ? compile(file, text, 'module') : text;
    const format = formatOf(code);
    if (format === 'amd') return reexport(evaluatedNames());
    if (format === 'commonjs') return reexport(this.#exportNamesOf(file, code));
    const header = headerFor(code, `${scope}.globalsOf(${JSON.stringify(file)})`);
    rememberPositions(url, header, isCompiled && { file, text, target: 'module' });
    return header + withoutHashbang(code);
  }

  /** For the code that `headerFor` writes. */
  globalsOf(file: string): object {
    const parent = Object.assign(new Module(file) as CommonJsModule, { filename: file });
    const load = (specifier: string): unknown => this.#requireFrom(parent, specifier);
    return {
      require: Object.assign(load, createRequire(file)),
      __filename: file,
      __dirname: path.dirname(file),
      meta: this.#esmApi(file).meta,
    };
  }

  /** Without running the file, by the lexer that Node uses for this. */
  #exportNamesOf(importer: string, code: string, seen = new Set([importer])): string[] {
    const lexer = require('cjs-module-lexer') as typeof import('cjs-module-lexer');
    const { exports, reexports } = lexer.parse(code);
    const inherited = reexports.flatMap((specifier) => {
      const file = resolveModule({ specifier, importer, isRequire: true }, this.settings)?.file;
      if (!file || !/\.c?js$/.test(file) || seen.has(file)) return [];
      return this.#exportNamesOf(file, readSource(file), seen.add(file));
    });
    return [...exports, ...inherited];
  }

  #scopedUrlOf(file: string): string {
    return `${isBuiltin(file) ? `roux:${file}` : urlOf(file)}?roux=${this.#id}`;
  }
}

/** Anything that was thrown, with the position of the innermost frame in a pantry's file. */
export function toSourceError(error: unknown, fallbackFile?: string): SourceError {
  if (error instanceof SourceError) return error;
  const stack = isObject(error) && typeof error.stack === 'string' ? error.stack : '';
  for (const [, frame, line, column] of stack.matchAll(/^\s+at (.*):(\d+):(\d+)\)?$/gm)) {
    const name = [...positionMaps.keys()].find((each) => frame!.endsWith(each));
    if (!name) continue;
    const position = positionMaps.get(name)!({ line: Number(line), column: Number(column) });
    const file = name.startsWith('file:') ? fileURLToPath(name) : name;
    return new SourceError(formatError(error), file, position, error);
  }
  return new SourceError(formatError(error), fallbackFile, undefined, error);
}

/** Whether Node would not load the module, as opposed to the module throwing as it ran. */
function isRefusal(error: unknown): boolean {
  const { message, position } = toSourceError(error);
  return !position || /^(module|exports|require) is not defined/.test(message);
}

function rememberPositions(
  name: string,
  header: string,
  compiled: false | { file: string; text: string; target: Target },
): void {
  positionMaps.set(name, ({ line, column }) => {
    const position = { line, column: line === 1 ? Math.max(column - header.length, 1) : column };
    if (!compiled) return position;
    return originalPosition(compiled.file, compiled.text, compiled.target, position);
  });
}

/** Declares the CommonJS variables that an ES module uses, as bundlers and TypeScript allow. */
function headerFor(code: string, globals: string): string {
  const isUndeclared = (name: string): boolean =>
    new RegExp(`\\b${name}\\b`).test(code) &&
    !new RegExp(`\\b(const|let|var|function|as|import)\\s+${name}\\b`).test(code);
  const names = ['require', '__filename', '__dirname'].filter(isUndeclared);
  const variables = names.length > 0 ? `const { ${names.join()} } = ${globals};` : '';
  // This also takes the scope's id out of `import.meta.url`.
  const meta = code.includes('import.meta') ? `Object.assign(import.meta, ${globals}.meta);` : '';
  return variables + meta;
}

function reexportOf(expression: string, names: readonly string[]): string {
  const named = [...new Set(names)]
    .filter((name) => name !== 'default')
    .map((name) => JSON.stringify(name))
    .map((name, index) => `const _${index} = all?.[${name}]; export { _${index} as ${name} };`);
  return [`const all = ${expression}; export default all;`, ...named].join('\n');
}

/** `fs` or `fs.promises` for a pantry's code. What it reads is tracked like what it imports. */
function withTracking(fs: object, track: Track): object {
  function get(target: object, key: string | symbol): unknown {
    const value: unknown = Reflect.get(target, key);
    if (key === 'promises' && value) return withTracking(value, track);
    if (!/^read(File|dir)(Sync)?$/.test(String(key))) return value;
    return (given: unknown, ...rest: unknown[]): unknown => {
      // Another model may change the working directory before an asynchronous read starts.
      const file = typeof given === 'string' ? path.resolve(given) : given;
      if (typeof file === 'string') track(file);
      else if (file instanceof URL) track(fileURLToPath(file));
      return (value as (...args: unknown[]) => unknown)(file, ...rest);
    };
  }
  return new Proxy(fs, { get });
}

function withoutHashbang(code: string): string {
  return code.replace(/^#!/, '//');
}

function urlOf(file: string): string {
  return isBuiltin(file) ? file.replace(/^(node:)?/, 'node:') : pathToFileURL(file).href;
}
