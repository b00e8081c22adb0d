// What a move changes in the references of templates, style sheets, scripts and Markdown.

import path from 'node:path';
import { distance } from 'fastest-levenshtein';
import type { Alias } from '../../core/declarations/sources';
import { splitRequest } from '../../core/model/ingredient-path';
import { lookUpLoaded } from '../../core/resolution/lookup';
import { contains, isFile } from '../../fs/disk';
import { MAX_BYTES, TOO_LARGE } from '../../languages/read-source';
import type { ComputedReference } from '../../languages/reference';
import type { Request } from '../../languages/resolver';
import { splitStyleUrl } from '../../languages/sass/urls';
import { bySpecificity, starIn } from '../../languages/search-paths';
import { isRelative, renamedSpecifier } from '../../languages/specifier';
import { linksIn } from '../../markdown/links';
import { fullPathOf, isOthersPrivateFile } from '../check/reference-rules';
import { isIngredientPath, requestOf, type Link, type SourceFile } from '../graph/link';
import { urlCandidatesIn, type ModuleGraph } from '../graph/module-graph';
import type { Findings } from './findings';
import { startsWithSegments, type Relocation } from './relocation';

/** The path that a reference needs, or why roux cannot tell. `undefined` if it is unresolved. */
type NewPath = string | { warning: string } | undefined;

const UNKNOWN_ALIAS = {
  warning: 'points into the moved folder by an alias that roux cannot rewrite',
};

/** Finds the edits for the references of a parsed file. */
export class SourceMover {
  readonly #urlCandidatesOf: ReturnType<typeof urlCandidatesIn>;

  constructor(
    private readonly relocation: Relocation,
    private readonly graph: ModuleGraph,
    private readonly aliases: readonly Alias[],
  ) {
    this.#urlCandidatesOf = urlCandidatesIn(graph);
  }

  findIn(source: SourceFile, findings: Findings): void {
    const { links, computed, error } = source;
    // Malformed CSS has an error, but its references are still known.
    if (links.length === 0) findings.parseError = error?.message;
    for (const link of links) {
      const { reference } = link;
      const request = requestOf(reference, source);
      const newPath = request && this.#newPathOf(link, request, source);
      if (newPath === undefined) continue;
      const { specifier, span, closingSpan = span } = reference;
      findings.handled.push(span, closingSpan);
      if (typeof newPath !== 'string') {
        findings.warn(reference, `"${specifier}" ${newPath.warning}.`);
      } else if (newPath !== request!.path) {
        findings.edits.push(...findings.document.rename(reference, newPath, source));
      }
    }
    const message = 'This name is computed, and may point into the moved folder or out of it.';
    for (const each of computed) if (this.#mayBreak(each, source)) findings.warn(each, message);
  }

  #newPathOf(link: Link, request: Request, source: SourceFile): NewPath {
    const { relocation } = this;
    const { path: written, importer } = request;
    const { kind, specifier } = link.reference;
    if (kind === 'url' && link.miss && source.language?.id === 'sass') {
      const found = this.#urlCandidatesOf(specifier, importer).find(({ file }) => isFile(file));
      if (found?.by === 'entry') {
        const mayLeave = written.startsWith('../') && !relocation.keepsGroup;
        const isSafe = !mayLeave && (relocation.moves(importer) || !relocation.moves(found.file));
        return isSafe ? written : { warning: 'is relative to the style sheet that loads this one' };
      }
    }
    // A style sheet tries every specifier as a relative path first.
    const resolver = source.language!.resolverFor(kind);
    const isFromImporter =
      isRelative(written) ||
      (link.via === 'path' && resolver.resolvePath(request, this.graph.linker.finder));
    if (isFromImporter) return this.#relativeAfter(path.dirname(importer), written, link, source);

    if (link.expanded) return this.#searchPathAfter(request, link, source);

    const prefix = `${relocation.pantry.name}/`;
    if (written.startsWith(prefix)) {
      const subpath = written.slice(prefix.length);
      const after = isIngredientPath(link)
        ? relocation.renamed(written, link.file)
        : link.via === 'path'
          ? prefix + this.#relativeAfter(relocation.folder, subpath, link, source)
          : prefix + relocation.subpathAfter(subpath);
      if (after !== written) return after;
      if (link.file && startsWithSegments(subpath, relocation.newName)) {
        throw takenError(written, link, source);
      }
    }
    const isAlias = link.via === 'alias' || link.via === 'export';
    if (isAlias && relocation.moves(link.file)) return this.#aliasAfter(written, link, source);
    return link.miss ? undefined : written;
  }

  /** A path that names the moved folder itself has to go on loading the same file. */
  #relativeAfter(start: string, written: string, link: Link, { language }: SourceFile): string {
    const { relocation } = this;
    const { from, to } = relocation;
    const { file, reference } = link;
    if (!file) return relocation.relativeAfter(start, written);
    const base = path.resolve(start, written);
    if (base !== from)
      return relocation.relativeAfter(start, written, relocation.baseAfter(base, file));
    // A file wins over a folder of the same name, such as `b.js` over `b/index.js`.
    if (!relocation.moves(file)) return relocation.relativeAfter(start, written, from);
    const candidates = language!.resolverFor(reference.kind).candidates(to, reference.kind).flat();
    const isHidden = candidates.some((each) => !contains(to, each) && isFile(each));
    return relocation.relativeAfter(start, written, isHidden ? path.join(to, 'index') : to);
  }

  /** The new form of a specifier that an alias resolves into the moved folder. */
  #aliasAfter(written: string, link: Link, source: SourceFile): NewPath {
    const { relocation } = this;
    const matching = this.aliases.filter(({ key }) => starIn(written, key) !== undefined);
    for (const { key, target } of matching.sort(bySpecificity)) {
      // The alias is rewritten itself.
      if (relocation.moves(target) && !target.includes('*')) return written;
      const file = path.resolve(target.replace('*', () => starIn(written, key)!));
      if (!relocation.moves(file)) continue;
      const after = this.#specifierFor(relocation.baseAfter(file, link.file), { key, target });
      return after ?? this.#withoutAlias(link, source);
    }
    return UNKNOWN_ALIAS;
  }

  /** The same for `roux.aliases` and `roux.loadPaths`. Any of them may cover the new path. */
  #searchPathAfter(request: Request, link: Link, source: SourceFile): NewPath {
    const { relocation } = this;
    const { path: written } = request;
    const searchPaths = source.searchPaths!;
    if (!relocation.moves(link.file)) {
      // A path that was tried before this file must not lead to a moved one.
      const newPath = `${relocation.pantry.name}/${relocation.newName}`;
      const isHidden =
        link.consulted!.some((each) => relocation.newPaths().has(each)) ||
        (startsWithSegments(written, newPath) && !searchPaths.hasAlias(written));
      if (isHidden) throw takenError(written, link, source);
      return written;
    }

    const base = relocation.baseAfter(link.expanded!, link.file);
    const all = [...searchPaths.aliases, ...searchPaths.loadPaths];
    // The name keeps its alias if it can, and otherwise changes as little as possible.
    const { key: ownKey } = all.find(({ key }) => starIn(written, key) !== undefined)!;
    const [after] = all
      .flatMap((alias) => {
        const specifier = this.#specifierFor(base, alias);
        if (specifier === undefined || this.#isTaken({ ...request, path: specifier }, source))
          return [];
        return { specifier, cost: alias.key === ownKey ? 0 : distance(written, specifier) };
      })
      .sort((a, b) => a.cost - b.cost)
      .map(({ specifier }) => specifier);
    return after ?? this.#withoutAlias(link, source);
  }

  /** Whether a specifier already resolves to something that the move leaves in place. */
  #isTaken(request: Request, { language, searchPaths }: SourceFile): boolean {
    const { relocation } = this;
    const resolver = language!.resolverFor(request.reference.kind);
    const found = searchPaths!.find(request, resolver, this.graph.linker.finder);
    // An ingredient path comes before a load path.
    const { packageName, segments } = splitRequest(request.path);
    const namesIngredient =
      packageName === relocation.pantry.name &&
      !searchPaths!.hasAlias(request.path) &&
      lookUpLoaded(relocation.pantry, segments);
    return !!namesIngredient || !!found?.files.some((file) => !relocation.moves(file));
  }

  /** The specifier that an alias will map to `base`, if there is one. */
  #specifierFor(base: string, { key, target }: Alias): string | undefined {
    const star = starIn(base, this.relocation.baseAfter(target))?.replaceAll(path.sep, '/');
    return star === undefined ? undefined : key.replace('*', () => star);
  }

  /** For a file that no alias covers after the move. */
  #withoutAlias(link: Link, source: SourceFile): NewPath {
    const fullPath = fullPathOf({ source, link });
    const isUsable = fullPath && !(link.expanded && isOthersPrivateFile({ source, link }));
    return isUsable ? this.relocation.renamed(fullPath, link.file) : UNKNOWN_ALIAS;
  }

  /** Whether a computed specifier, of which only the start is known, may be affected. */
  #mayBreak({ prefix }: ComputedReference, { file, searchPaths }: SourceFile): boolean {
    const { relocation } = this;
    // Bundles and the files of other tools are full of specifiers with no fixed prefix.
    if (prefix === '') return this.graph.sources.has(file);
    const mayMatch = (start: string, whole: string): boolean =>
      whole.startsWith(start) || startsWithSegments(start, whole);
    if (!isRelative(prefix)) {
      const mayEnter = (folder: string): boolean =>
        relocation.moves(folder) || contains(folder, relocation.from);
      return (
        mayMatch(prefix.replace(/^(~|pkg:)/, ''), relocation.oldPath) ||
        !!searchPaths?.foldersOf(prefix).some(mayEnter)
      );
    }
    const start = path.join(path.dirname(file), prefix);
    if (relocation.moves(file)) {
      const mayBeRenamed = relocation.renames.some(({ from }) =>
        from.startsWith(relocation.pathAfter(start)),
      );
      return mayBeRenamed || relocation.relativeAfter(path.dirname(file), prefix) !== prefix;
    }
    return mayMatch(start, relocation.from + path.sep) || relocation.moves(start);
  }
}

function takenError(written: string, link: Link, { file }: SourceFile): Error {
  return new Error(`"${written}" is taken: in ${file}, it resolves to ${link.file}.`);
}

export function findInMarkdown(findings: Findings, relocation: Relocation): void {
  const { file, text, bytes } = findings.document;
  // Parsing is slow, and most files cannot link to the folder, even with escapes.
  const folderName = path.basename(relocation.name);
  if (!relocation.moves(file) && !text.includes(folderName) && !text.includes('%')) return;
  if (bytes.length > MAX_BYTES) {
    findings.parseError = TOO_LARGE;
    return;
  }
  for (const { start, end, target } of linksIn(text)) {
    // As on GitHub, a leading slash means the package's folder.
    const slash = /^\/[^/]/.test(target) ? '/' : '';
    const url = splitStyleUrl(target.slice(slash.length));
    if (!url) continue;
    findings.handled.push([start, end]);
    const base = slash ? relocation.folder : path.dirname(file);
    const after = relocation.relativeAfter(base, url.path);
    if (after === url.path) continue;
    const renaming = { path: slash + url.path, newPath: slash + after, suffix: url.suffix };
    findings.edits.push({ start, end, text: renamedSpecifier(text.slice(start, end), renaming) });
  }
}
