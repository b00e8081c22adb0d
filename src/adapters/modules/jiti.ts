// jiti compiles ES modules, TypeScript and JSX to CommonJS, and finds what `require` cannot.

import { SourceMap, type SourceMapPayload } from 'node:module';
import type { createJiti } from 'jiti';
import { isTypeScript, SCRIPT_EXTENSIONS } from '../../core/model/languages';
import { ScanError, type Position } from '../../languages/reference';

export interface Source {
  file: string;
  text: string;
  /** Its imports are awaited, so that it and they may use top-level `await`. */
  isAsync: boolean;
}

interface MetaPath {
  node: { meta: { name: string } };
  replaceWithSourceString(code: string): void;
}

/** jiti knows `import.meta.url` and the like, but not `import.meta` as a value. */
const IMPORT_META_PLUGIN = {
  visitor: {
    MetaProperty(path: MetaPath): void {
      if (path.node.meta.name === 'import') path.replaceWithSourceString('jitiMeta');
    },
  },
};

const FAULT_MARK = 'exports.__JITI_ERROR__ = ';

export function jitiFor(file: string, tsconfigPaths = false): ReturnType<typeof createJiti> {
  const jiti = require('jiti') as typeof import('jiti');
  const extensions = [...SCRIPT_EXTENSIONS, '.json'];
  return jiti.createJiti(file, { fsCache: false, interopDefault: true, extensions, tsconfigPaths });
}

/** CommonJS, with each line where it was. It calls `jitiImport` for what it awaits. */
export function toCommonJs({ file, text, isAsync }: Source, babel?: object): string {
  const ts = isTypeScript(file);
  const code = jitiFor(file).transform({
    source: text,
    filename: file,
    ts,
    jsx: !ts || file.endsWith('x'),
    async: isAsync,
    babel: {
      parserOpts: { sourceType: 'unambiguous', allowReturnOutsideFunction: true },
      plugins: [IMPORT_META_PLUGIN],
      ...babel,
    },
  });
  if (!code.startsWith(FAULT_MARK)) return code;
  const fault = JSON.parse(code.slice(FAULT_MARK.length)) as Position & { message: string };
  throw new ScanError(fault.message.trim(), { line: fault.line || 1, column: fault.column + 1 });
}

/** For a place in `toCommonJs(source)`. A source map is slow to make, so only a fault gets one. */
export function placeAsWritten(source: Source, place: Position): Position {
  const code = toCommonJs(source, { sourceMaps: 'inline', sourceFileName: source.file });
  const json = Buffer.from(code.slice(code.lastIndexOf(',') + 1), 'base64').toString();
  const map = new SourceMap(JSON.parse(json) as SourceMapPayload);
  const entry = map.findEntry(place.line - 1, place.column - 1);
  return 'originalLine' in entry
    ? { line: entry.originalLine + 1, column: entry.originalColumn + 1 }
    : place;
}
