import path from 'node:path';
import type { Task } from '../../async/task';
import { PREVIEW_PARTIAL } from '../../core/model/entry-points';
import { languageOfFile, type Language } from '../../core/model/languages';
import { START, type ComputedName, type Reference } from '../../languages/reference';
import type { FileScan } from '../../languages/scan-file';
import { matchesOf } from './globs';
import { linkOf, type Link, type SourceFile } from './link';
import type { Linker } from './linker';

export const FOREIGN_SOURCE = 'It is not Handlebars, Sass, CSS, JavaScript or TypeScript';

const FOREIGN_CODE = /\.(astro|coffee|elm|less|marko|mdx|pcss|res|riot|styl|svelte|vue)$/;
const FOREIGN_TEMPLATE =
  /\.(cshtml|ejs|erb|eta|ftl|haml|j2|jade|jinja2?|jsp|latte|liquid|njk|nunj|nunjucks|php|pug|slim|twig|webc)$/;

/** Source that can name other files, but that no parser here takes. */
export function isForeignSource({
  file,
  language,
}: Pick<SourceFile, 'file' | 'language'>): boolean {
  // Whatever is declared as `handlebars` is parsed as that, which finds none of another engine's includes.
  return FOREIGN_TEMPLATE.test(file) || (!language && isForeignCode(file));
}

/** A script, a component or a style sheet of that kind, which a bundler resolves imports for. */
export function isForeignCode(file: string): boolean {
  return FOREIGN_CODE.test(file);
}

/** Whatever Handlebars includes is a template. Elsewhere the extension tells. */
export function languageOf(file: string, reachedAs: Language | undefined): Language | undefined {
  return languageOfFile(file) ?? (reachedAs === 'handlebars' ? reachedAs : undefined);
}

/** Follows each reference of a scanned file one step. */
export function* linkScan(
  { references, computed, inlinePartials = [], encoding, error }: FileScan,
  { file, language, owner }: Pick<SourceFile, 'file' | 'language' | 'owner'>,
  linker: Linker,
  isPreviewTemplate: boolean,
): Task<SourceFile> {
  const preview = language === 'handlebars' ? owner?.ingredient.entryPoints.preview : undefined;
  const isOwnPreview = preview?.filename === path.basename(file);
  const source: SourceFile = {
    file,
    language,
    owner,
    encoding,
    error,
    computed,
    links: [],
    impliedLinks: [],
    inlinePartials,
  };
  if (isOwnPreview || isPreviewTemplate)
    source.inlinePartials = [...inlinePartials, PREVIEW_PARTIAL];

  for (const reference of references) {
    const isSlot = reference.kind === 'partial' && reference.request === PREVIEW_PARTIAL;
    // In the template that all previews share, it is another file for each.
    if (isSlot && isPreviewTemplate) continue;
    const meant = isSlot && isOwnPreview ? { ...reference, request: owner!.id } : reference;
    const link = linkOf(reference, yield* linker.follow(meant, file));
    source.links.push(link);
    for (const other of link.others ?? []) {
      source.impliedLinks.push({ ...link, file: other.file, target: other.target });
    }
  }
  for (const name of computed) {
    for (const link of yield* globLinks(name, file, linker)) source.impliedLinks.push(link);
  }
  const runtime = /\.[jt]sx$/.test(file) && linker.finder.jsxRuntimeOf(path.dirname(file));
  if (runtime) {
    const reference: Reference = { request: runtime, kind: 'module', span: [0, 0], ...START };
    source.impliedLinks.push(linkOf(reference, yield* linker.follow(reference, file)));
  }
  return source;
}

function* globLinks(
  { glob, kind, line, column }: ComputedName,
  from: string,
  linker: Linker,
): Task<Link[]> {
  if (!glob) return [];
  const links: Link[] = [];
  const isData = glob.isData ?? kind === 'url';
  for (const file of matchesOf(glob, path.dirname(from), linker.finder.listings)) {
    const reference = { request: glob.pattern, kind, line, column };
    links.push({
      ...reference,
      span: [0, 0],
      // Sass loads the one file that the name turns out to mean.
      isUnloaded: kind === 'load-css',
      isFilePath: true,
      isData,
      ...(yield* linker.toFile(file, from)),
    });
  }
  return links;
}
