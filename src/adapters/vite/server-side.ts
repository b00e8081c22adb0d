import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import vm from 'node:vm';

/**
 * Vite's SSR runs every module that a plugin resolves as an ES module. So CommonJS gets a stand-in
 * that leaves it to Node: a `data:` URL is the one absolute address that Vite passes on.
 */
export function standInForCommonJs(file: string): string | undefined {
  if (!/\.c?js$/.test(file) || !isCommonJs(fs.readFileSync(file, 'utf8'))) return undefined;
  const url = pathToFileURL(file).href;
  return reexport(`data:text/javascript,${encodeURIComponent(reexport(url))}`);
}

function reexport(url: string): string {
  const from = `from ${JSON.stringify(url)};`;
  return `export * ${from} export { default } ${from}`;
}

function isCommonJs(source: string): boolean {
  try {
    vm.compileFunction(source);
    return /\b(?:module|exports|require)\b/.test(source);
  } catch {
    return false;
  }
}
