// Runs a model or a helpers module, and the pantry's files that it imports.
//
// An ES module goes through Node's `import()`, with the hooks of es-modules.ts. CommonJS and AMD go
// through Node's `Module`, which needs no global hook. So does an ES module, compiled to CommonJS,
// where the caller is synchronous or where Node refuses a file that bundlers accept.

import Module, { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { types } from 'node:util';
import { isObject } from '../../../core/model/arguments';
import { isTypeScript } from '../../../core/model/languages';
import type { Settings } from '../../../core/resolution/config';
import { codeOf } from '../../../fs/disk';
import type { Track } from '../../../fs/file-cache';
import { isDataFile, readData } from '../../data';
import { readSource } from '../../read-source';
import { inFile } from '../../source-error';
import { amdScope } from '../amd';
import {
  compile,
  ESM_API,
  formatOf,
  IMPORT_PREFIX,
  rememberForStacks,
  TopLevelAwaitError,
  toSourceError,
} from './compile';
import type { CompilableModule, Namespace } from './es-modules';
import { FS_MODULE, resolveModule, urlOf, type ResolvedModule } from './resolve';

/**
 * Each scope runs its own copy of the pantry's files. So a new scope sees edits, and one model
 * cannot change the data of another. `track` gets every file that they import or read.
 */
export class ModuleScope {
  readonly #modules = new Map<string, Module>();
  readonly #compiledFromEsm = new Set<string>();

  constructor(
    readonly settings: Settings,
    readonly track: Track,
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
    const isEsm = !isDataFile(file) && formatOf(readSource(file)) === 'module';
    if (!isEsm) return this.requireMain(file);
    const namespace = await this.#import({ file, isExternal: false });
    return 'default' in namespace ? namespace.default : { ...namespace };
  }

  /** `file` is one of the pantry's, or the `fs` module. */
  require(file: string): unknown {
    if (FS_MODULE.test(file)) return withTracking(require(file) as object, this.track);
    if (!this.#modules.has(file)) {
      const module = new Module(file) as CompilableModule;
      this.#modules.set(file, module);
      this.track(file);
      try {
        if (isDataFile(file)) module.exports = inFile(file, () => readData(file));
        else this.#run(module, file, readSource(file));
      } catch (error) {
        this.#modules.delete(file);
        throw error;
      }
    }
    return this.#modules.get(file)!.exports;
  }

  /** The CommonJS variables and the `import.meta` of one of the pantry's files. */
  variablesOf(file: string): { meta: object } & Record<string, unknown> {
    const dirname = path.dirname(file);
    const load = (specifier: string): unknown => this.#requireFrom(new Module(file), specifier);
    const resolve = (specifier: string): string => urlOf(this.#resolve(specifier, file).file);
    return {
      require: Object.assign(load, createRequire(file)),
      __filename: file,
      __dirname: dirname,
      meta: { url: urlOf(file), filename: file, dirname, resolve, env: process.env },
    };
  }

  #run(module: CompilableModule, file: string, text: string): void {
    const format = formatOf(text);
    const isCompiled = format === 'module' || isTypeScript(file) || /\bimport\s*\(/.test(text);
    const code = isCompiled ? compile(file, text, 'commonjs') : text.replace(/^#!/, '//');
    if (format === 'module' && code.includes('"__esModule"')) this.#compiledFromEsm.add(file);
    const load = (specifier: string): unknown => this.#requireFrom(module, specifier);
    const esmApi = {
      import: async (specifier: unknown) => this.#import(this.#resolve(String(specifier), file)),
      meta: this.variablesOf(file).meta,
    };
    Object.assign(module, {
      filename: file,
      paths: createRequire(file).resolve.paths('package'),
      require: load,
      extraArguments: [esmApi, ...amdScope(module, load)],
    });
    const header = `(function (${ESM_API}${format === 'amd' ? ', define, require' : ''}) {`;
    rememberForStacks(file, header.length, isCompiled ? 'commonjs' : undefined);
    module._compile(`${header}${code}\n}).apply(this, module.extraArguments);`, file, 'commonjs');
  }

  #requireFrom(parent: Module, given: string): unknown {
    const isRequire = !given.startsWith(IMPORT_PREFIX);
    const specifier = isRequire ? given : given.slice(IMPORT_PREFIX.length);
    const { file, isExternal } = this.#resolve(specifier, parent.id, isRequire);
    let exports: unknown;
    try {
      exports = isExternal ? Module.prototype.require.call(parent, file) : this.require(file);
    } catch (error) {
      // Yarn's Plug'n'Play cannot `require` an ES module.
      if (codeOf(error) !== 'ERR_REQUIRE_ESM') throw error;
      exports = this.require(file);
    }
    return isRequire ? exports : this.#namespaceOf(file, exports);
  }

  async #import({ file, isExternal }: ResolvedModule): Promise<Namespace> {
    const { importInScope, native } = require('./es-modules') as typeof import('./es-modules');
    if (isExternal) return native.import(urlOf(file));
    try {
      return await importInScope(this, file);
    } catch (error) {
      // An error with a position was thrown by the module. Any other is Node's refusal to load it.
      const { message, position } = toSourceError(error);
      if (position && !/^(module|exports|require) is not defined/.test(message)) throw error;
      try {
        return this.#namespaceOf(file, this.require(file));
      } catch (second) {
        throw second instanceof TopLevelAwaitError ? error : second;
      }
    }
  }

  /** As in Node, the default export of CommonJS is `module.exports`, even if it has `__esModule`. */
  #namespaceOf(file: string, exports: unknown): Namespace {
    const named = Object(exports) as Namespace;
    if (this.#compiledFromEsm.has(file)) return named;
    if (types.isModuleNamespaceObject(exports)) return { ...named, __esModule: true };
    return { __proto__: named, ...named, default: exports, __esModule: true };
  }

  #resolve(specifier: string, importer: string, isRequire = false): ResolvedModule {
    const resolved = resolveModule({ specifier, importer, isRequire }, this.settings);
    // Otherwise `require.resolve` throws Node's own error.
    return resolved ?? { file: createRequire(importer).resolve(specifier), isExternal: false };
  }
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
