import path from 'node:path';
import { EXTENSIONS, isTypeScript } from '../../core/model/languages';
import type { Language, ScaffoldOptions } from '../language';
import { renameString, renameUrl } from '../specifier';
import { urlResolver } from '../url-resolver';
import { scriptResolver } from './resolve';
import { scanJavaScript } from './scan';
import { importLine } from './usage';

/** JavaScript and TypeScript, in any module format. */
export const javaScript: Language = {
  id: 'javaScript',
  label: 'JavaScript',
  extensions: EXTENSIONS.javaScript,
  scan: scanJavaScript,
  resolverFor: (kind) => (kind === 'url' ? urlResolver : scriptResolver),
  rename: ({ kind, span }, renaming, text) => [
    (kind === 'url' ? renameUrl : renameString)(span, renaming, text),
  ],
  usage: importLine,

  scaffold(file, options) {
    const signature = isTypeScript(file) ? '(element: Element): void' : '(element)';
    const mount = `function mount${signature} {\n  element.classList.add('is-ready');\n}`;
    return isEsm(file, options) ? `export default ${mount}\n` : `module.exports = ${mount};\n`;
  },
};

export function scaffoldModel(file: string, label: string, options: ScaffoldOptions): string {
  if (file.endsWith('.json')) return `{ "label": "${label}" }\n`;
  if (/\.ya?ml$/.test(file)) return `label: '${label}'\n`;
  return `${isEsm(file, options) ? 'export default' : 'module.exports ='} { label: '${label}' };\n`;
}

/** @param script The file name of the script that it mounts. */
export function scaffoldPreviewScript(
  file: string,
  script: string,
  options: ScaffoldOptions,
): string {
  // TypeScript imports a module by the name that it has after compiling.
  const compiled = script.replace(/\.([cm]?)tsx?$/, '.$1js');
  const specifier = path.posix.relative(`/${file}/..`, `/${compiled}`).replace(/^(?!\.\.\/)/, './');
  const load = isEsm(file, options)
    ? `import mount from '${specifier}';`
    : `const mount = require('${specifier}')${isEsm(script, options) ? '.default' : ''};`;
  return `${load}\n\ndocument.querySelectorAll('.${options.className}').forEach((element) => mount(element));\n`;
}

function isEsm(file: string, { packageType }: ScaffoldOptions): boolean {
  return file.endsWith('.js') ? packageType === 'module' : !file.endsWith('.cjs');
}
