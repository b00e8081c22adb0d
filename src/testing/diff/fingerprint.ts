// A digest of a page and of every file that it can load. If both sides have the same one, they look
// the same, and no browser is needed. It errs towards including a file.

import fs from 'node:fs';
import path from 'node:path';
import escapeRegExp from 'lodash/escapeRegExp';
import memoize from 'lodash/memoize';
import once from 'lodash/once';
import { segmentsOf } from '../../assets/url-path';
import { groupIntoMap } from '../../core/model/collections';
import { ancestorsOf } from '../../fs/disk';
import { digest, INTERNAL_FOLDER } from '../../preview/render/urls';
import type { PreviewPage, Site } from '../site';

/** Files that can refer to others. */
const TEXT_FILE = /\.(css|html?|[cm]?js|json|svg|xml)$/i;
/** What may be a URL, or the start of one that a script completes: a word, or a string with spaces. */
const URL_PATTERNS = [/[^\s"'`()<>,;=\\?#&${}*]+/g, /(?<=["'])[^"'\n<>?#]{1,200}(?=["'?#])/g];
const ESCAPED_SLASH = /\\\/|&#x2f;|&#47;/gi;
/** The digest stands for a folder's path from the pantry, which for a dependency differs by side. */
const SHARED_FOLDER = new RegExp(`(?<=${INTERNAL_FOLDER}/files/)[\\da-f]+`, 'g');

interface Content {
  digest: string;
  urls: string[];
}

export function withoutFolderDigests(text: string): string {
  return text.replace(SHARED_FOLDER, '');
}

export class Fingerprinter {
  /** @param rewritePaths Makes a bundle's text the same as if it were built in the working tree. */
  constructor(
    private readonly site: Site,
    private readonly rewritePaths = (code: string): string => code,
  ) {}

  async of({ sitePath, html }: PreviewPage): Promise<string> {
    const pageFolder = path.posix.dirname(sitePath);
    const page = contentOf(html);
    // A script may build the URL of an asset of its own from parts.
    const urls = /<script\b/i.test(html) ? [...page.urls, 'assets/'] : page.urls;
    const files = new Set(urls.flatMap((url) => this.#filesAt(url, [pageFolder])));
    const parts = [page.digest];
    for (const file of files) {
      const content = await this.#contentAt(file);
      if (!content) continue;
      parts.push(withoutFolderDigests(file), content.digest);
      for (const each of this.#referencesOf(file, pageFolder, content)) files.add(each);
    }
    return digest(parts.join('\n'));
  }

  /** A script's URLs may start from the script, from the page or from the root. */
  readonly #referencesOf = memoize(
    (file: string, pageFolder: string, { urls }: Content): string[] =>
      urls.flatMap((url) => this.#filesAt(url, [path.posix.dirname(file), pageFolder, ''])),
    (file, pageFolder) => `${file}\n${pageFolder}`,
  );

  readonly #contentAt = memoize(async (sitePath: string): Promise<Content | undefined> => {
    const asset = await this.site.fileAt(sitePath).catch(() => undefined);
    if (!asset) return undefined;
    if ('text' in asset) return contentOf(this.rewritePaths(asset.text));
    const bytes = fs.readFileSync(asset.file);
    const urls = TEXT_FILE.test(sitePath) ? urlsIn(bytes.toString()) : [];
    return { digest: digest(bytes), urls };
  });

  readonly #copiedByFolder = once(() =>
    groupIntoMap([...this.site.copiedPaths].sort(), (each) => path.posix.dirname(each)),
  );

  /** The file that a URL names, or else those that it is the start of. */
  #filesAt(url: string, folders: string[]): string[] {
    const decoded = (url.includes('%') && segmentsOf(`/${url}`)?.join('/')) || url;
    return folders.flatMap((folder) => {
      const sitePath = path.posix.join('/', url.startsWith('/') ? '' : folder, decoded).slice(1);
      if (this.site.mayHave(sitePath)) return sitePath;
      return url.includes('/') && sitePath !== '' ? this.#copiedFrom(sitePath) : [];
    });
  }

  readonly #copiedFrom = memoize((start: string): string[] => {
    const byFolder = this.#copiedByFolder();
    const near = start.endsWith('/')
      ? [...byFolder.values()].flat()
      : (byFolder.get(path.posix.dirname(start)) ?? []);
    return near.filter((each) => each.startsWith(start));
  });
}

function contentOf(text: string): Content {
  return { digest: digest(withoutFolderDigests(text)), urls: urlsIn(text) };
}

function urlsIn(text: string): string[] {
  const unescaped = text.replace(ESCAPED_SLASH, '/');
  const found = new Set(URL_PATTERNS.flatMap((pattern) => unescaped.match(pattern) ?? []));
  return [...found].filter((each) => /[./]/.test(each) && /[^./\s]/.test(each));
}

/**
 * esbuild writes each module's relative path into a bundle. From a checkout, the path of a borrowed
 * dependency climbs out to the working tree. This makes it the path from the working tree's pantry.
 */
export function pathRewriter(checkedOut: string, working: string): (code: string) => string {
  const prefixOf = (from: string, to: string): string =>
    from === to ? '' : `${path.relative(from, to).replaceAll(path.sep, '/')}/`;
  const replacements = new Map(
    [...ancestorsOf(working)].flatMap((each) => {
      const [from, to] = [prefixOf(checkedOut, each), prefixOf(working, each)];
      return [from, escapeNonAscii(from)].map((prefix) => [prefix, to] as const);
    }),
  );
  const prefixes = [...replacements.keys()].sort((a, b) => b.length - a.length).map(escapeRegExp);
  const pattern = new RegExp(`(?<![\\w./])(${prefixes.join('|')})`, 'g');
  return (code) => code.replace(pattern, (prefix) => replacements.get(prefix)!);
}

/** As esbuild does in a string, but not in a comment. */
function escapeNonAscii(text: string): string {
  return text.replace(/[\x80-\uffff]/g, (character) => {
    const code = character.charCodeAt(0).toString(16).toUpperCase();
    return code.length === 2 ? `\\x${code}` : `\\u${code.padStart(4, '0')}`;
  });
}
