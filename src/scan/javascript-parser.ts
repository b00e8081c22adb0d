import type { ParseError, ParserOptions, ParserPlugin } from '@babel/parser';
import type { File } from '@babel/types';
import { nestedTooDeeply, placeFinder, ScanError } from './reference';

const PROPOSALS: ParserPlugin[] = [
  'decoratorAutoAccessors',
  'deferredImportEvaluation',
  'deprecatedImportAssert',
  'sourcePhaseImports',
];

/** Babel knows too little of types to be right about these, and bundlers let them pass. */
const LEFT_TO_TYPESCRIPT = /^(VarRedeclaration|DuplicateExport|ModuleExportUndefined)$|Decorator/;

export function isDeclarationFile(file: string): boolean {
  return /\.d(\.\w+)?\.[cm]?ts$/.test(file);
}

export function isTypeScript(file: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(file);
}

/** Where every reading fails, the one that got furthest was the right one. */
export function parseScript(text: string, file: string): File {
  const { parse } = require('@babel/parser') as typeof import('@babel/parser');
  const failures: ParseError[] = [];
  for (const options of readingsOf(text, file)) {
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
  const { message, pos } = failures.sort((a, b) => b.pos - a.pos)[0]!;
  throw new ScanError(message.replace(/\.? \(\d+:\d+\)$/, ''), placeFinder(text)(pos));
}

function isFatal({ syntaxPlugin, reasonCode }: ParseError): boolean {
  return syntaxPlugin !== 'typescript' && !LEFT_TO_TYPESCRIPT.test(reasonCode);
}

/** A file does not say whether it is a module, nor which of the two kinds its decorators are. */
function* readingsOf(text: string, file: string): Generator<ParserOptions> {
  const hasTypes = isTypeScript(file);
  const dialect: ParserPlugin[] = hasTypes
    ? [['typescript', { dts: isDeclarationFile(file) }]]
    : [];
  // In a `.ts` file, `<T>x` is a cast.
  if (!hasTypes || file.endsWith('x')) dialect.push('jsx');
  const kinds: ParserPlugin[] = text.includes('@')
    ? ['decorators', 'decorators-legacy']
    : ['decorators'];
  for (const decorators of kinds) {
    for (const sourceType of ['module', 'commonjs'] as const) {
      yield {
        sourceType,
        plugins: [...dialect, decorators, ...PROPOSALS],
        errorRecovery: hasTypes,
        attachComment: false,
        createImportExpressions: true,
      };
    }
  }
}
