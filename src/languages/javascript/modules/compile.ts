// Compiles what Node cannot run as it is written. Babel is loaded only for such a file.
// It also maps the position of an error back to the source.

import { SourceMap, type SourceMapPayload } from 'node:module';
import { fileURLToPath } from 'node:url';
import vm from 'node:vm';
import type { BabelFileResult, NodePath, PluginItem, PluginObj, types } from '@babel/core';
import { isTypeScript } from '../../../core/model/languages';
import { formatError } from '../../../core/model/roux-error';
import { readSource } from '../../read-source';
import { ScanError, type Position } from '../../reference';
import { SourceError } from '../../source-error';
import { parameterDecorators } from './parameter-decorators';

/** `module` only removes TypeScript and JSX. `commonjs` also turns imports into `require` calls. */
export type Target = 'module' | 'commonjs';

/** Marks a specifier that was in an `import` statement, and so has to resolve like one. */
export const IMPORT_PREFIX = 'import:';

/** In code that was compiled to CommonJS, this variable holds `import()` and `import.meta`. */
export const ESM_API = '__rouxEsm';

/** Top-level `await` in a file that is loaded synchronously. */
export class TopLevelAwaitError extends SourceError {}

/** Goes by the syntax alone, since a pantry's `package.json` is often written for a bundler. */
export function formatOf(code: string): 'amd' | 'commonjs' | 'module' {
  try {
    vm.compileFunction(code);
  } catch {
    return 'module';
  }
  const mayBeAmd = /\bdefine\s*\(|\brequire\s*\(\s*\[/.test(code);
  return mayBeAmd && scan(code).format === 'amd' ? 'amd' : 'commonjs';
}

/** Every line stays where it was. Throws a `SourceError` for a file that does not compile. */
export function compile(file: string, text: string, target: Target): string {
  try {
    return transform(file, text, target, false).code!.replace(/^#!/, '//');
  } catch (error) {
    if (error instanceof SourceError) throw error;
    throw parseErrorIn(file, text) ?? new SourceError((error as Error).message, file);
  }
}

/** The files and URLs that have been run, which a stack may name. */
const filesRun = new Map<string, { headerLength: number; target: Target | undefined }>();

/** @param headerLength How many characters were put before the first line. */
export function rememberForStacks(name: string, headerLength: number, target?: Target): void {
  filesRun.set(name, { headerLength, target });
}

/** Anything that was thrown, with the position of the innermost frame in a pantry's file. */
export function toSourceError(error: unknown, fallbackFile?: string): SourceError {
  if (error instanceof SourceError) return error;
  const stack = String((error as Error | undefined)?.stack);
  for (const [, frame, line, column] of stack.matchAll(/^\s+at (.*):(\d+):(\d+)\)?$/gm)) {
    const name = [...filesRun.keys()].find((each) => frame!.endsWith(each));
    if (!name) continue;
    const file = name.startsWith('file:') ? fileURLToPath(name) : name;
    const { headerLength, target } = filesRun.get(name)!;
    const at = { line: Number(line), column: Number(column) - (line === '1' ? headerLength : 0) };
    return new SourceError(
      formatError(error),
      file,
      target ? originalPosition(file, target, at) : at,
      error,
    );
  }
  return new SourceError(formatError(error), fallbackFile, undefined, error);
}

/** A source map is slow to make, so only an error gets one. */
function originalPosition(file: string, target: Target, at: Position): Position {
  try {
    const map = new SourceMap(
      transform(file, readSource(file), target, true).map as SourceMapPayload,
    );
    const entry = map.findEntry(at.line - 1, at.column - 1);
    return 'originalLine' in entry
      ? { line: entry.originalLine + 1, column: entry.originalColumn + 1 }
      : at;
  } catch {
    // The file has changed since it was run.
    return at;
  }
}

function transform(
  file: string,
  text: string,
  target: Target,
  sourceMaps: boolean,
): BabelFileResult {
  const babel = require('@babel/core') as typeof import('@babel/core');
  return babel.transformSync(text, {
    filename: file,
    configFile: false,
    babelrc: false,
    browserslistConfigFile: false,
    inputSourceMap: false as never,
    sourceMaps,
    sourceType: 'unambiguous',
    parserOpts: { allowReturnOutsideFunction: true, plugins: ['deprecatedImportAssert'] },
    retainLines: true,
    compact: false,
    highlightCode: false,
    plugins: [...syntaxPlugins(file), ...(target === 'commonjs' ? commonJsPlugins(file) : [])],
  })!;
}

function syntaxPlugins(file: string): PluginItem[] {
  const jsx = require('@babel/plugin-transform-react-jsx') as PluginItem;
  if (!isTypeScript(file)) return [jsx];
  const isTSX = file.endsWith('x');
  return [
    parameterDecorators,
    [require('@babel/plugin-proposal-decorators'), { version: 'legacy' }],
    [require('@babel/plugin-transform-typescript'), { isTSX, allowDeclareFields: true }],
    ...(isTSX ? [jsx] : []),
  ];
}

function commonJsPlugins(file: string): PluginItem[] {
  const refuseAwait = (path: NodePath): void => {
    if (path.getFunctionParent()) return;
    const { line, column } = path.node.loc!.start;
    const message =
      'Top-level `await` cannot be used here: this file is CommonJS, or is loaded synchronously';
    throw new TopLevelAwaitError(message, file, { line, column: column + 1 });
  };
  const visitor: PluginObj['visitor'] = {
    AwaitExpression: refuseAwait,
    ForOfStatement: (path) => void (path.node.await && refuseAwait(path)),
    Import: (path) => void path.replaceWithSourceString(`${ESM_API}.import`),
    MetaProperty(path) {
      if (path.node.meta.name === 'import') path.replaceWithSourceString(`${ESM_API}.meta`);
    },
    Program: {
      exit({ node }) {
        for (const { source } of node.body as Partial<types.ImportDeclaration>[])
          if (source) source.value = IMPORT_PREFIX + source.value;
      },
    },
  };
  return [
    { visitor },
    require('@babel/plugin-transform-export-namespace-from') as PluginItem,
    require('@babel/plugin-transform-modules-commonjs') as PluginItem,
  ];
}

/** The scanner's errors have a position and a short message, and are the ones that `check` shows. */
function parseErrorIn(file: string, text: string): SourceError | undefined {
  try {
    scan(text, file);
  } catch (error) {
    if (error instanceof ScanError) return new SourceError(error.message, file, error.position);
  }
  return undefined;
}

function scan(text: string, file?: string): { format: string } {
  return (require('../scan') as typeof import('../scan')).scanJavaScript(text, file);
}
