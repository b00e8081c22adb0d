// Sass leaves a `url()` as it was written. This points each one at the catalog's copy of its file.

import { SourceMap, type SourceMapPayload } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import memoize from 'lodash/memoize';
import type { AtRule, Declaration, Node } from 'postcss';
import parseValue from 'postcss-value-parser';
import { isVisible } from '../../../assets/public-files';
import { urlPathOf } from '../../../assets/url-path';
import { enclosingPackage } from '../../../core/declarations/manifest';
import { INGREDIENT_FILE } from '../../../core/model/entry-points';
import {
  ancestorsOf,
  contains,
  isFile,
  nearestFolderWith,
  realPath,
  segmentsBetween,
} from '../../../fs/disk';
import type { Track } from '../../../fs/file-cache';
import { readText } from '../../../fs/text';
import { urlCandidates, type UrlCandidate, type UrlOrigin } from '../../../languages/sass/urls';
import type { ResolvedOptions } from '../options';
import { publicSitePath, ROOT_MARK, sharedSitePath, type SharedFiles } from '../urls';
import { INSTALLED_PACKAGE } from '../warnings';

const MAY_HAVE_URLS = /url\(|image-set\(|@import/i;

export interface Stylesheet {
  css: string;
  /** The file that was compiled. */
  entry: string;
  /** Every file that Sass loaded for it. */
  loaded?: readonly string[];
  sourceMap?: object;
}

/**
 * Rewrites URLs, and collects the files that the catalog has to serve for them.
 * `servedFrom` is the site path of the style sheet's folder. Without it, URLs start at `ROOT_MARK`.
 */
export class UrlRewriter {
  readonly files: SharedFiles = new Map();

  constructor(
    private readonly options: ResolvedOptions,
    private readonly track: Track,
  ) {}

  rewrite(sheet: Stylesheet, servedFrom?: string): string {
    if (!MAY_HAVE_URLS.test(sheet.css)) return sheet.css;
    const { parse } = require('postcss') as typeof import('postcss');
    const root = parse(sheet.css, { map: { prev: false } });
    const originOf = originFinder(sheet);

    const rewriteValue = (text: string, parent: Declaration | AtRule): string => {
      const value = parseValue(text);
      const isImport = parent.type === 'atrule';
      for (const url of urlsIn(value.nodes, isImport)) {
        const origin = { ...originOf(parent, url.value), isImport };
        url.value = this.rewriteUrl(url.value, origin, servedFrom);
      }
      return parseValue.stringify(value.nodes);
    };
    root.walk((node) => {
      if (node.type === 'decl' && MAY_HAVE_URLS.test(node.value))
        node.value = rewriteValue(node.value, node);
      else if (node.type === 'atrule' && node.name === 'import')
        node.params = rewriteValue(node.params, node);
    });
    return root.toString();
  }

  /** A URL that `find` has no file for is returned unchanged. */
  rewriteUrl(url: string, origin: UrlOrigin, servedFrom?: string): string {
    const file = this.find(url, origin);
    if (!file) return url;
    const sitePath = this.publish(file);
    const fragment = /#.*/s.exec(url)?.[0] ?? '';
    return servedFrom === undefined
      ? ROOT_MARK + urlPathOf(sitePath) + fragment
      : urlPathOf(path.posix.relative(`/${servedFrom}`, `/${sitePath}`)) + fragment;
  }

  /**
   * The real path of a URL's file, if it is safe to publish: it is not a dotfile, and it is in a
   * package that the style sheet uses.
   */
  find(url: string, origin: UrlOrigin): string | undefined {
    const sheets = [...origin.sheets, ...origin.entries];
    const packageRoots = [
      this.options.folder,
      ...sheets.flatMap((each) => this.#packageOf(each) ?? []),
    ];
    for (const { file, by } of this.#candidates(url, origin, packageRoots)) {
      this.track(file);
      if (!isFile(file) || !isVisible(path.basename(file))) continue;
      const allowedFolders = [
        ...packageRoots,
        INSTALLED_PACKAGE.exec(file)?.[0],
        by === 'name' ? this.#packageOf(file) : undefined,
        // An ingredient may be a symbolic link to a folder outside its package.
        ...origin.sheets.map((sheet) => nearestFolderWith(INGREDIENT_FILE, path.dirname(sheet))),
      ];
      const real = realPath(file);
      if (allowedFolders.some((folder) => folder && isVisibleIn(realPath(folder), real)))
        return real;
    }
    return undefined;
  }

  /** Makes the catalog serve `file`, a real path, and returns its site path. */
  publish(file: string): string {
    const own = publicSitePath(file, this.options);
    if (own) return own;
    const sitePath = sharedSitePath(file, this.options);
    if (this.files.has(sitePath)) return sitePath;
    // Set first, so that a cycle of imports ends.
    this.files.set(sitePath, { file });
    if (file.endsWith('.css')) {
      const text = this.rewrite({ css: readText(file), entry: file }, path.posix.dirname(sitePath));
      this.files.set(sitePath, { text });
    }
    return sitePath;
  }

  /**
   * An application would serve a URL such as `/images/a.svg` from some folder of a package: most
   * likely its root, and otherwise one that is above the style sheet's ingredient.
   */
  #candidates(url: string, origin: UrlOrigin, packageRoots: string[]): Iterable<UrlCandidate> {
    const { settings } = this.options;
    if (!/^\/[^/]/.test(url)) return urlCandidates(url, origin, settings);
    const above = [...origin.sheets, ...origin.entries]
      .flatMap((sheet) => [...ancestorsOf(path.dirname(sheet))])
      .filter((folder) => packageRoots.some((root) => contains(realPath(root), folder)))
      .filter((folder) => !nearestFolderWith(INGREDIENT_FILE, folder));
    const sheets = [...new Set([...packageRoots, ...above])].map((folder) =>
      path.join(folder, 'index'),
    );
    return urlCandidates(url.slice(1), { sheets, entries: [] }, settings);
  }

  #packageOf(file: string): string | undefined {
    return enclosingPackage(path.dirname(file), this.options.settings.memo)?.folder;
  }
}

function isVisibleIn(folder: string, file: string): boolean {
  return contains(folder, file) && segmentsBetween(folder, file).every(isVisible);
}

function* urlsIn(nodes: parseValue.Node[], areStringsUrls: boolean): Generator<parseValue.Node> {
  for (const node of nodes) {
    if (node.type === 'string' && areStringsUrls) yield node;
    if (node.type !== 'function') continue;
    if (node.value.toLowerCase() === 'url') yield* node.nodes.slice(0, 1);
    else yield* urlsIn(node.nodes, /image-set$/i.test(node.value));
  }
}

/** Uses the source map to find the files that a URL in compiled CSS may be relative to. */
function originFinder({
  entry,
  loaded = [],
  sourceMap,
}: Stylesheet): (parent: Declaration | AtRule, url: string) => UrlOrigin {
  const map = sourceMap && new SourceMap(sourceMap as SourceMapPayload);
  const sourceAt = (node: Node | undefined, end: 'start' | 'end'): string[] => {
    const { line, column } = node?.source?.[end] ?? {};
    const found = line && map?.findEntry(line - 1, column! - 1);
    const url = found && 'originalSource' in found ? found.originalSource : '';
    return url.startsWith('file:') ? [fileURLToPath(url)] : [];
  };
  // The URLs of another ingredient that this one loads are relative to that one's entry point.
  const otherEntries = loaded.filter((file) => /^_?index\./.test(path.basename(file)));
  const textOf = memoize(readText);
  return (parent, url) => {
    // The end of a declaration maps to the variable that held its value.
    const sheets = [...sourceAt(parent, 'start'), ...sourceAt(parent, 'end')];
    // The map does not show a variable or function that gave only part of a value, so search for it.
    const hasUrl = (file: string): boolean => textOf(file).includes(url);
    const filesWithUrl = sheets.some(hasUrl) ? [] : loaded.filter(hasUrl);
    return {
      sheets: sheets.length > 0 ? [...new Set(sheets)] : [entry],
      entries: [
        ...new Set([...sourceAt(parent.parent, 'start'), entry, ...otherEntries, ...filesWithUrl]),
      ],
    };
  };
}
