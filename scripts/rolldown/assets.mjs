// Rolldown plugins for the files that roux reads at run time. Paths are relative to `src` and `dist`.

import fs from 'node:fs';
import { globSync } from 'glob';
import { bundle } from 'lightningcss';

/** Copies the files that match `pattern`. */
export const copyFiles = (pattern) => ({
  name: 'copy-files',
  generateBundle() {
    for (const fileName of globSync(pattern, { cwd: 'src', posix: true })) {
      this.emitFile({ type: 'asset', fileName, source: fs.readFileSync(`src/${fileName}`) });
    }
  },
});

/** Inlines the imports of a style sheet and minifies it. Rolldown itself does not bundle CSS. */
export const cssBundle = (fileName) => ({
  name: 'css-bundle',
  generateBundle() {
    const { code } = bundle({ filename: `src/${fileName}`, minify: true });
    this.emitFile({ type: 'asset', fileName, source: code });
  },
});
