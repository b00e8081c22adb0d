import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { codeOf } from '../../fs/disk';
import { isObject } from '../../core/model/arguments';
import type { FileLocation } from '../../core/model/collections';
import type { Settings } from '../../core/resolution/config';
import { ScanError } from '../../languages/reference';
import { amdScope } from './amd';
import { findModule } from './find-module';
import { jitiFor } from './jiti';
import { readModuleFile, type ModuleFile } from './module-file';
import { isFsModule, trackingReads } from './tracking-fs';

interface Module {
  id: string;
  filename: string;
  exports: unknown;
}

/** The latest of each file that was run, by which to tell a stack's frames. */
const filesRun = new Map<string, ModuleFile>();

/**
 * Runs a model or a helpers module, and what it imports, afresh. Node's own loader knows neither
 * ingredient paths nor AMD, and cannot forget an ES module, so it gets only the plain packages.
 */
export class ModuleLoader {
  readonly #modules = new Map<string, Module>();

  constructor(
    private readonly settings: Settings,
    private readonly track: (input: string) => void,
  ) {}

  /** An ES module's default export if it has one, and otherwise all that the module exports. */
  async importMain(file: string): Promise<unknown> {
    await this.#run(file, true);
    return this.requireMain(file);
  }

  requireMain(file: string): unknown {
    const exports = this.#exportsOf(file);
    return isObject(exports) && exports.__esModule && 'default' in exports
      ? exports.default
      : exports;
  }

  #exportsOf(file: string): unknown {
    this.#run(file, false);
    return this.#modules.get(file)!.exports;
  }

  #run(file: string, mayWait: boolean): unknown {
    if (this.#modules.has(file)) return;
    const module: Module = { id: file, filename: file, exports: {} };
    this.#modules.set(file, module);
    this.track(file);
    try {
      const moduleFile = readModuleFile(file, mayWait);
      filesRun.set(file, moduleFile);
      return moduleFile.run(this.#scopeOf(module, moduleFile.isAmd));
    } catch (error) {
      this.#modules.delete(file);
      if (!(error instanceof ScanError)) throw error;
      throw Object.assign(new SyntaxError(error.message), { file, ...error.position });
    }
  }

  #scopeOf(module: Module, isAmd: boolean): Record<string, unknown> & { module: Module } {
    const { filename } = module;
    const dirname = path.dirname(filename);
    const load = Object.assign(
      (specifier: string) => this.#require(specifier, filename),
      createRequire(filename),
    );
    const [define, require] = isAmd ? amdScope(module, load) : [undefined, load];
    const resolve = (specifier: string): string =>
      urlOf(findModule(specifier, filename, this.settings).file);
    return {
      module,
      exports: module.exports,
      require,
      __filename: filename,
      __dirname: dirname,
      ...(define ? { define } : {}),
      jitiImport: (specifier: unknown) => this.#import(String(specifier), filename),
      jitiESMResolve: resolve,
      jitiMeta: { url: urlOf(filename), filename, dirname, resolve, env: process.env },
    };
  }

  #require(specifier: string, importer: string): unknown {
    const { file, isNative } = findModule(specifier, importer, this.settings);
    return isNative ? this.#requireNative(file, importer) : this.#exportsOf(file);
  }

  #requireNative(file: string, importer: string): unknown {
    try {
      const exports: unknown = createRequire(importer)(file);
      return isFsModule(file) ? trackingReads(exports as object, this.track) : exports;
    } catch (error) {
      // Node 22 before 22.12.
      if (codeOf(error) === 'ERR_REQUIRE_ESM') return jitiFor(importer)(file);
      throw error;
    }
  }

  async #import(specifier: string, importer: string): Promise<unknown> {
    const { file, isNative } = findModule(specifier, importer, this.settings);
    if (!isNative) {
      await this.#run(file, true);
      return this.#exportsOf(file);
    }
    try {
      return this.#requireNative(file, importer);
    } catch (error) {
      if (codeOf(error) !== 'ERR_REQUIRE_ASYNC_MODULE') throw error;
      return { __esModule: true, ...((await import(urlOf(file))) as object) };
    }
  }
}

function urlOf(file: string): string {
  return isBuiltin(file) ? file : pathToFileURL(file).href;
}

/** Where an error names, or else the innermost frame of its stack in a file that a loader ran. */
export function placeOfError(error: unknown): FileLocation | undefined {
  if (!isObject(error)) return undefined;
  const { file, line, column, stack } = error;
  if (typeof file === 'string' && typeof line === 'number' && typeof column === 'number')
    return { file, line, column };
  for (const frame of typeof stack === 'string' ? stack.split('\n') : []) {
    const [, site, line, column] = /^\s+at (.*):(\d+):(\d+)\)?$/.exec(frame) ?? [];
    const file = site && [...filesRun.keys()].find((each) => site.endsWith(each));
    if (!file) continue;
    return {
      file,
      ...filesRun.get(file)!.placeAsWritten({ line: Number(line), column: Number(column) }),
    };
  }
  return undefined;
}
