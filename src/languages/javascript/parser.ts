import type { ParseError, ParserOptions, ParserPlugin } from '@babel/parser';
import type { File } from '@babel/types';
import once from 'lodash/once';
import { isTypeScript } from '../../core/model/languages';
import { nestedTooDeeply, positionFinder, ScanError } from '../reference';

const babel = once(() => require('@babel/parser') as typeof import('@babel/parser'));

const NEW_SYNTAX: ParserPlugin[] = [
  'decoratorAutoAccessors',
  'deferredImportEvaluation',
  'deprecatedImportAssert',
  'sourcePhaseImports',
];

const PROPOSALS: ParserPlugin[][] = [
  [],
  ['decorators', ...NEW_SYNTAX],
  ['decorators-legacy', ...NEW_SYNTAX],
];

/** Babel knows too little of types to be right about these, and bundlers let them pass. */
const LEFT_TO_TYPESCRIPT = /^(VarRedeclaration|DuplicateExport|ModuleExportUndefined)$|Decorator/;

export function isDeclarationFile(file: string): boolean {
  return /\.d(\.\w+)?\.[cm]?ts$/.test(file);
}

/** Tries each set of options. If all fail, it reports the error of the one that got furthest. */
export function parseScript(text: string, file: string): File {
  const { parse } = babel();
  const failures: ParseError[] = [];
  for (const options of optionsToTry(text, file)) {
    try {
      const tree = parse(text, options);
      const failure = tree.errors?.find(isFatal);
      if (!failure) return tree;
      failures.push(failure);
    } catch (error) {
      if (error instanceof RangeError) throw nestedTooDeeply();
      failures.push(error as ParseError);
    }
  }
  const { message, pos } = failures.sort(
    (a, b) => b.pos - a.pos || Number('missingPlugin' in a) - Number('missingPlugin' in b),
  )[0]!;
  throw new ScanError(message.replace(/\.? \(\d+:\d+\)$/, ''), positionFinder(text)(pos));
}

function isFatal({ syntaxPlugin, reasonCode }: ParseError): boolean {
  return syntaxPlugin !== 'typescript' && !LEFT_TO_TYPESCRIPT.test(reasonCode);
}

/**
 * A file does not say whether it is a module, nor which of the two kinds its decorators are.
 * Each plugin costs time, so the options with the fewest come first.
 */
function* optionsToTry(text: string, file: string): Generator<ParserOptions> {
  const hasTypes = isTypeScript(file);
  const dialect: ParserPlugin[] = [];
  if (hasTypes)
    dialect.push(isDeclarationFile(file) ? ['typescript', { dts: true }] : 'typescript');
  // In a `.ts` file, `<T>x` is a cast.
  if (hasTypes ? file.endsWith('x') : text.includes('<')) dialect.push('jsx');
  for (const proposals of PROPOSALS) {
    for (const sourceType of ['module', 'commonjs'] as const) {
      yield {
        sourceType,
        plugins: [...dialect, ...proposals],
        errorRecovery: hasTypes,
        attachComment: false,
        createImportExpressions: true,
      };
    }
  }
}
