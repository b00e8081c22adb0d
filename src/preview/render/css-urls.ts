import fs from 'node:fs';
import { SourceMap, type SourceMapPayload } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { lookup } from 'mrmime';
import postcss from 'postcss';
import parseValue from 'postcss-value-parser';
import type { CompileResult } from 'sass';
import { nearestFolderWith } from '../../io/disk';
import { MARKER } from '../../model/entry-points';
import { segmentsOf } from '../../assets/url-path';
import type { Track } from './outputs';
import { findPublicFile } from '../../assets/public-files';

/**
 * Sass leaves a `url()` as written, so in the browser it starts from the previewed ingredient's
 * `assets`. One that means a public file of the ingredient that wrote it gets that file inlined.
 */
export function withAssetsInlined(
  { css, sourceMap }: CompileResult,
  entry: string,
  track: Track,
): string {
  if (!css.includes('url(')) return css;
  const map = new SourceMap(sourceMap as unknown as SourceMapPayload);
  const previewed = ingredientFolderOf(entry);
  const root = postcss.parse(css, { map: { prev: false } });

  root.walkDecls((declaration) => {
    if (!declaration.value.includes('url(')) return;
    const { line, column } = declaration.source!.start!;
    const origin = map.findEntry(line - 1, column - 1);
    const source = 'originalSource' in origin ? origin.originalSource : '';
    const author = source.startsWith('file:') && ingredientFolderOf(fileURLToPath(source));
    if (!author) return;

    const value = parseValue(declaration.value).walk((node) => {
      const url = node.type === 'function' && node.value === 'url' ? node.nodes[0] : undefined;
      if (!url) return;
      const [, written = '', fragment = ''] = /^(?:\.\/)?([^?#]*)[^#]*(.*)/.exec(url.value)!;
      const way = segmentsOf(`/${written}`) ?? [];
      const asServed = findPublicFile({ path: author }, way);
      if (asServed && author === previewed) return;
      const file =
        asServed ?? (way[0] === 'assets' && findPublicFile({ path: author }, way.slice(1)));
      if (!file) return;
      track(file);
      url.value = `data:${lookup(file) ?? ''};base64,${fs.readFileSync(file, 'base64')}${fragment}`;
    });
    declaration.value = parseValue.stringify(value.nodes);
  });
  return root.toString();
}

function ingredientFolderOf(file: string): string | undefined {
  return nearestFolderWith(MARKER, path.dirname(file));
}
