import { createRequire, SourceMap, type SourceMapPayload } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import vm from 'node:vm';
import type { TransformFailure } from 'esbuild';
import { resolveImportSync } from '../../adapters/requests';
import { findFile, isRelative } from '../../graph/file-requests';
import { isObject } from '../../model/arguments';
import { splitQuery } from '../../resolution/request-syntax';
import { scanJavaScript } from '../../scan/javascript';
import { readSource } from '../../scan/read-source';
import { placeFinder, ScanError, type Place } from '../../scan/reference';
import type { Project } from '../project';
import { amdScope } from './amd';
import { Failure } from './failure';
import type { Track } from './outputs';
import { loadEsbuild } from './peers';
import { isFsModule, trackingReads } from './tracking-fs';

interface Module {
  exports: unknown;
  map?: SourceMap;
}

/**
 * Runs a model or a helpers module in Node. Node's own loader knows neither ingredient paths nor
 * AMD, and cannot forget an ES module, so it gets only the plain packages.
 */
export class ModuleLoader {
  readonly #modules = new Map<string, Module>();

  constructor(
    private readonly project: Project,
    private readonly track: Track,
  ) {}

  /** An ES module's default export if it has one, and otherwise all that the module exports. */
  mainExportOf(file: string): unknown {
    const exports = this.#load(file);
    return isObject(exports) && exports.__esModule && 'default' in exports
      ? exports.default
      : exports;
  }

  /** Places an error at the innermost frame of its stack that is in a loaded file. */
  toFailure(error: unknown, fallbackFile: string): Failure {
    for (const frame of error instanceof Error ? (error.stack?.split('\n') ?? []) : []) {
      const [, line, column] = /^\s+at .*:(\d+):(\d+)\)?$/.exec(frame) ?? [];
      const file = [...this.#modules.keys()].find((each) => frame.includes(`${each}:${line}:`));
      if (file)
        return Failure.of(error, file, this.#placeAsWritten(file, Number(line), Number(column)));
    }
    return Failure.of(error, fallbackFile);
  }

  #placeAsWritten(file: string, line: number, column: number): Place {
    const entry = this.#modules.get(file)!.map?.findEntry(line - 1, column - 1);
    return entry && 'originalLine' in entry
      ? { line: entry.originalLine + 1, column: entry.originalColumn + 1 }
      : { line, column };
  }

  #load(file: string): unknown {
    let module = this.#modules.get(file);
    if (!module) {
      this.#modules.set(file, (module = { exports: {} }));
      this.track(file);
      try {
        this.#evaluate(file, readSource(file), module);
      } catch (error) {
        throw error instanceof ScanError ? Failure.of(error, file) : error;
      }
    }
    return module.exports;
  }

  #evaluate(file: string, source: string, module: Module): void {
    if (file.endsWith('.json')) return void (module.exports = parseJson(source, file));
    const { format } = scanJavaScript(source);
    const code = format === 'module' ? this.#toCommonJs(file, source, module) : source;
    const nodeRequire = createRequire(file);
    const load = Object.assign(
      (request: string) => this.#require(request, file, nodeRequire),
      nodeRequire,
    );
    const [define, require] = format === 'amd' ? amdScope(module, load) : [undefined, load];
    const scope = {
      module,
      exports: module.exports,
      require,
      __filename: file,
      __dirname: path.dirname(file),
      ...(define ? { define } : {}),
    };
    // The inner function lets a file declare a `require` or `__dirname` of its own.
    const body = `return function () {\n${code.replace(/^#!/, '//')}\n}`;
    const open = vm.compileFunction(body, Object.keys(scope), {
      filename: file,
      lineOffset: -1,
    }) as (...values: unknown[]) => () => void;
    open(...Object.values(scope)).call(module.exports);
  }

  #require(specifier: string, importer: string, nodeRequire: NodeJS.Require): unknown {
    if (isFsModule(specifier)) return trackingReads(nodeRequire(specifier) as object, this.track);
    const { request, key = 'javaScript' } = splitQuery(specifier);
    const file = isRelative(request)
      ? findFile(path.resolve(importer, '..', request), 'javaScript')
      : resolveImportSync({ request, key, importer }, this.project.settings);
    return file ? this.#load(file) : nodeRequire(specifier);
  }

  #toCommonJs(file: string, source: string, module: Module): string {
    const meta = { url: pathToFileURL(file).href, filename: file, dirname: path.dirname(file) };
    try {
      const { code, map } = loadEsbuild(this.project).transformSync(source, {
        format: 'cjs',
        loader: 'jsx',
        sourcemap: true,
        define: { 'import.meta': JSON.stringify(meta) },
        supported: { 'dynamic-import': false },
        logLevel: 'silent',
      });
      module.map = new SourceMap(JSON.parse(map) as SourceMapPayload);
      return code;
    } catch (error) {
      const [first] = (error as Partial<TransformFailure>).errors ?? [];
      if (!first?.location) throw error;
      throw new Failure(
        first.text,
        file,
        { line: first.location.line, column: first.location.column + 1 },
        error,
      );
    }
  }
}

function parseJson(source: string, file: string): unknown {
  try {
    return JSON.parse(source);
  } catch (error) {
    const offset = /position (\d+)/.exec((error as Error).message)?.[1];
    throw Failure.of(error, file, offset ? placeFinder(source)(Number(offset)) : undefined);
  }
}
