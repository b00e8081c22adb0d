// Sass leaves a `url()` as it was written. Here each is pointed at the catalog's copy of its file.

import { SourceMap, type SourceMapPayload } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import memoize from 'lodash/memoize';
import type { AtRule, Declaration, Node } from 'postcss';
import parseValue from 'postcss-value-parser';
import type { UrlOrigin } from '../../../assets/style-urls';
import { urlPathOf } from '../../../assets/url-path';
import { readText } from '../../../fs/text';
import type { Project } from '../project';
import type { Track } from '../outputs';
import { publicWayOf, sharedWayOf, type SharedFiles } from '../published';
import { ROOT_MARK } from '../urls';
import { findPublishable } from './url-files';

const MAY_NAME_FILES = /url\(|image-set\(|@import/i;

export interface Sheet {
  css: string;
  /** The file that was compiled, and all that it loaded. */
  entry: string;
  loaded?: readonly string[];
  sourceMap?: object;
}

/** Makes a URL of a way from the catalog's root. */
export type Linker = (way: string) => string;

export function linkerFrom(folder: string | undefined): Linker {
  if (folder === undefined) return (sitePath) => ROOT_MARK + urlPathOf(sitePath);
  return (way) => urlPathOf(path.posix.relative(`/${folder}`, `/${way}`));
}

export class UrlRewriter {
  readonly files: SharedFiles = new Map();

  constructor(
    private readonly project: Project,
    private readonly track: Track,
  ) {}

  rewrite(sheet: Sheet, link: Linker): string {
    if (!MAY_NAME_FILES.test(sheet.css)) return sheet.css;
    const { parse } = require('postcss') as typeof import('postcss');
    const root = parse(sheet.css, { map: { prev: false } });
    const originOf = originFinder(sheet);

    const rewriteValue = (text: string, holder: Declaration | AtRule): string => {
      const value = parseValue(text);
      for (const url of urlsIn(value.nodes, holder.type === 'atrule')) {
        url.value = this.rewriteUrl(url.value, originOf(holder, url.value), link);
      }
      return parseValue.stringify(value.nodes);
    };
    root.walk((node) => {
      if (node.type === 'decl' && MAY_NAME_FILES.test(node.value))
        node.value = rewriteValue(node.value, node);
      else if (node.type === 'atrule' && node.name === 'import')
        node.params = rewriteValue(node.params, node);
    });
    return root.toString();
  }

  /** One that leads to no file that may be published stays as it is. */
  rewriteUrl(url: string, origin: UrlOrigin, link: Linker): string {
    const file = findPublishable(url, origin, this.project, this.track);
    return file ? link(this.#publish(file)) + (/#.*/s.exec(url)?.[0] ?? '') : url;
  }

  #publish(file: string): string {
    const own = publicWayOf(file, this.project);
    if (own) return own;
    const way = sharedWayOf(file, this.project);
    if (this.files.has(way)) return way;
    this.files.set(way, { file });
    if (file.endsWith('.css')) {
      const link = linkerFrom(path.posix.dirname(way));
      this.files.set(way, { text: this.rewrite({ css: readText(file), entry: file }, link) });
    }
    return way;
  }
}

function* urlsIn(nodes: parseValue.Node[], areStringsUrls: boolean): Generator<parseValue.Node> {
  for (const node of nodes) {
    if (node.type === 'string' && areStringsUrls) yield node;
    if (node.type !== 'function') continue;
    if (node.value.toLowerCase() === 'url') yield* node.nodes.slice(0, 1);
    else yield* urlsIn(node.nodes, /image-set$/i.test(node.value));
  }
}

function originFinder({
  entry,
  loaded = [],
  sourceMap,
}: Sheet): (holder: Declaration | AtRule, url: string) => UrlOrigin {
  const map = sourceMap && new SourceMap(sourceMap as SourceMapPayload);
  const sourceAt = (node: Node | undefined, end: 'start' | 'end'): string[] => {
    const { line, column } = node?.source?.[end] ?? {};
    const found = line && map?.findEntry(line - 1, column! - 1);
    const url = found && 'originalSource' in found ? found.originalSource : '';
    return url.startsWith('file:') ? [fileURLToPath(url)] : [];
  };
  // A composed ingredient's paths are meant from its own entry point.
  const inner = loaded.filter((file) => /^_?index\./.test(path.basename(file)));
  const textOf = memoize(readText);
  return (holder, url) => {
    // The end of a declaration maps to the variable that held its value.
    const writers = [...sourceAt(holder, 'start'), ...sourceAt(holder, 'end')];
    // The map does not lead to a variable or a function that gave only a part of a value.
    const quotesIt = (file: string): boolean => textOf(file).includes(url);
    const quoting = writers.some(quotesIt) ? [] : loaded.filter(quotesIt);
    return {
      writers: writers.length > 0 ? [...new Set(writers)] : [entry],
      entries: [...new Set([...sourceAt(holder.parent, 'start'), entry, ...inner, ...quoting])],
    };
  };
}
