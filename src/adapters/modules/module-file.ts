// One file, of any module format, as a function.

import vm from 'node:vm';
import { scanJavaScript } from '../../languages/javascript/scan';
import { isTypeScript } from '../../core/model/languages';
import { readSource } from '../../languages/read-source';
import { positionFinder, ScanError, type Position } from '../../languages/reference';
import { placeAsWritten, toCommonJs, type Source } from './jiti';

/** Without one of these, a file is CommonJS, and no parser is loaded for it. */
const TELLING_WORDS = /\b(import|export|define)\b|\brequire\s*\(\s*\[/;

export interface ModuleFile {
  isAmd: boolean;
  /** Gives a promise if the file is an ES module that may wait. */
  run(scope: Record<string, unknown> & { module: { exports: unknown } }): unknown;
  placeAsWritten(place: Position): Position;
}

/** Throws a `ScanError`, here or from `run`, for a file that cannot be parsed. */
export function readModuleFile(file: string, mayWait: boolean): ModuleFile {
  const text = readSource(file);
  if (file.endsWith('.json')) {
    const run: ModuleFile['run'] = ({ module }) => void (module.exports = parseJson(text));
    return { isAmd: false, run, placeAsWritten: (place) => place };
  }

  const isCompiledKind = isTypeScript(file) || /\.(mjs|jsx)$/.test(file);
  const format = isCompiledKind ? 'module' : formatOf(text);
  const source: Source = { file, text, isAsync: mayWait && format === 'module' };
  const isCompiled = format === 'module' || /\bimport\s*[.(]/.test(text);
  const code = isCompiled ? toCommonJs(source) : text;
  return {
    isAmd: format === 'amd',
    run: (scope) =>
      toFunction(
        code,
        source,
        Object.keys(scope),
      )(...Object.values(scope)).call(scope.module.exports),
    placeAsWritten: (place) => (isCompiled ? placeAsWritten(source, place) : place),
  };
}

function formatOf(text: string): string {
  return TELLING_WORDS.test(text) ? scanJavaScript(text).format : 'commonjs';
}

type Opener = (...values: unknown[]) => () => unknown;

function toFunction(code: string, { file, text, isAsync }: Source, names: string[]): Opener {
  // The inner function lets a file declare a `require` or `__dirname` of its own.
  const body = `return ${isAsync ? 'async ' : ''}function () {\n${code.replace(/^#!/, '//')}\n}`;
  try {
    return vm.compileFunction(body, names, { filename: file, lineOffset: -1 }) as Opener;
  } catch (error) {
    // A parser tells the place, which V8 does not.
    scanJavaScript(text, file);
    const { message, stack = '' } = error as Error;
    const line = Number(/:(\d+)\n/.exec(stack)?.[1] ?? 1);
    const cause = /\bawait\b/.test(stack)
      ? 'Top-level `await` cannot be used here: this file is CommonJS, or is loaded synchronously'
      : message;
    throw new ScanError(cause, { line, column: 1 });
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const offset = /position (\d+)/.exec(message)?.[1];
    throw new ScanError(message, offset ? positionFinder(text)(Number(offset)) : undefined);
  }
}
