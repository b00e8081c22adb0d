// What `init --typescript` adds to a pantry.

import { declaredEntryPoints } from '../core/declarations/declarations';
import type { ManifestFile } from '../analysis/exports-map';
import { spliceBytes } from '../fs/splice';
import { decodeText } from '../fs/text';

export const TYPESCRIPT_ENTRY_POINTS = {
  javaScript: ['index.ts', 'index.js'],
  model: ['model.ts', 'model.js'],
  previewScript: ['preview.ts', 'preview.js'],
};

export const TSCONFIG = {
  compilerOptions: {
    target: 'es2022',
    module: 'preserve',
    moduleResolution: 'bundler',
    strict: true,
    noEmit: true,
    skipLibCheck: true,
  },
};

/** The bytes of a `package.json` that is there already, with the entry points that it lacks. */
export function withTypeScriptDeclared(home: ManifestFile): Buffer {
  const { modify } = require('jsonc-parser') as typeof import('jsonc-parser');
  const declared = declaredEntryPoints(home);
  let bytes: Buffer | undefined = home.bytes;
  const [, indent = '  '] = /^([ \t]+)"/m.exec(decodeText(bytes)) ?? [];
  const formattingOptions = { insertSpaces: indent[0] === ' ', tabSize: indent.length };

  for (const [key, names] of Object.entries(TYPESCRIPT_ENTRY_POINTS)) {
    if (declared.has(key)) continue;
    const edits = modify(decodeText(bytes), ['roux', 'entryPoints', key], names, {
      formattingOptions,
    });
    bytes = spliceBytes(
      bytes,
      edits.map(({ offset, length, content }) => ({
        start: offset,
        end: offset + length,
        text: content,
      })),
    );
    if (!bytes) throw new Error(`The encoding of ${home.file} cannot be kept. Save it as UTF-8.`);
  }
  return bytes;
}
