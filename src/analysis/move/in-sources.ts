// What a move changes in the references of templates, style sheets and scripts.

import path from 'node:path';
import { contains, isFile } from '../../fs/disk';
import type { ComputedReference } from '../../languages/reference';
import type { Request } from '../../languages/resolver';
import { isRelative } from '../../languages/specifier';
import { fullPathOf } from '../check/fixes';
import type { Document } from '../fix/document';
import { isIngredientPath, requestOf, type Link, type SourceFile } from '../graph/link';
import { urlCandidatesIn, type ModuleGraph } from '../graph/module-graph';
import { aliasAfter, type Alias } from './aliases';
import { noFindings, type Findings } from './findings';
import { startsWithSegments, type Relocation } from './relocation';

/** The path that a reference needs, or why roux cannot tell. `undefined` if it is unresolved. */
type NewPath = string | { doubt: string } | undefined;

export class SourceMover {
  readonly #urlCandidatesOf: ReturnType<typeof urlCandidatesIn>;

  constructor(
    private readonly relocation: Relocation,
    private readonly graph: ModuleGraph,
    private readonly aliases: readonly Alias[],
  ) {
    this.#urlCandidatesOf = urlCandidatesIn(graph);
  }

  findIn(source: SourceFile, document: Document): Findings {
    const { file, links, computed, error } = source;
    // Malformed CSS has an error, but its references are still known.
    const findings = noFindings(links.length === 0 ? error?.message : undefined);
    for (const link of links) {
      const { reference } = link;
      const request = requestOf(reference, source);
      const newPath = request && this.#newPathOf(link, request, source);
      if (newPath === undefined) continue;
      const { specifier, span, closingSpan, line, column } = reference;
      findings.handled.push(span, ...(closingSpan ? [closingSpan] : []));
      if (typeof newPath !== 'string') {
        findings.warnings.push({ file, line, column, message: `"${specifier}" ${newPath.doubt}.` });
      } else if (newPath !== request!.path) {
        findings.edits.push(...document.rename(reference, newPath, source));
      }
    }
    for (const { line, column } of computed.filter((each) => this.#mayBreak(each, file))) {
      const message = 'This name is computed, and may point into the moved folder or out of it.';
      findings.warnings.push({ file, line, column, message });
    }
    return findings;
  }

  #newPathOf(link: Link, request: Request, source: SourceFile): NewPath {
    const { relocation } = this;
    const { path: written, importer } = request;
    const { pantryName, folder } = relocation;
    const { kind, specifier } = link.reference;
    if (kind === 'url' && link.miss && source.language?.id === 'sass') {
      const found = this.#urlCandidatesOf(specifier, importer).find(({ file }) => isFile(file));
      if (found?.by === 'entry') {
        const mayLeave = written.startsWith('../') && !relocation.keepsGroup;
        const isSafe = !mayLeave && (relocation.moves(importer) || !relocation.moves(found.file));
        return isSafe ? written : { doubt: 'is relative to the style sheet that loads this one' };
      }
    }
    // A style sheet tries every specifier as a relative path first.
    const resolver = source.language!.resolverFor(kind);
    const isFromImporter =
      isRelative(written) ||
      (link.via === 'path' && resolver.resolvePath(request, this.graph.linker.finder));
    if (isFromImporter) return this.#relativeAfter(path.dirname(importer), written, link, source);

    if (written.startsWith(`${pantryName}/`)) {
      const subpath = written.slice(pantryName.length + 1);
      const after = isIngredientPath(link)
        ? relocation.renamed(written)
        : `${pantryName}/${link.via === 'path' ? this.#relativeAfter(folder, subpath, link, source) : relocation.subpathAfter(subpath)}`;
      if (after !== written) return after;
      if (link.file && startsWithSegments(subpath, relocation.newName)) {
        throw new Error(`"${written}" is taken: in ${importer}, it resolves to ${link.file}.`);
      }
    }
    const isAlias = link.via === 'alias' || link.via === 'export';
    if (isAlias && relocation.moves(link.file)) return this.#aliasAfter(written, link, source);
    return link.miss ? undefined : written;
  }

  #relativeAfter(start: string, written: string, link: Link, { language }: SourceFile): string {
    const { relocation } = this;
    const { from, to } = relocation;
    const { file, reference } = link;
    if (!file || path.resolve(start, written) !== from)
      return relocation.relativeAfter(start, written);
    // A file wins over a folder of the same name, such as `b.js` over `b/index.js`.
    if (!relocation.moves(file)) return relocation.relativeAfter(start, written, from);
    const candidates = language!.resolverFor(reference.kind).candidates(to, reference.kind).flat();
    const isHidden = candidates.some((each) => !contains(to, each) && isFile(each));
    return relocation.relativeAfter(start, written, isHidden ? path.join(to, 'index') : to);
  }

  #aliasAfter(written: string, { file, target }: Link, source: SourceFile): NewPath {
    const after = aliasAfter(written, this.aliases, this.relocation);
    if (typeof after === 'string') return after;
    if (after === null && target) return this.relocation.renamed(fullPathOf(target, file!, source));
    return { doubt: 'points into the moved folder by an alias that roux cannot rewrite' };
  }

  #mayBreak({ prefix }: ComputedReference, file: string): boolean {
    const { relocation } = this;
    // Bundles and the files of other tools are full of specifiers with no fixed prefix.
    if (prefix === '') return this.graph.sources.has(file);
    const mayMatch = (start: string, whole: string): boolean =>
      whole.startsWith(start) || startsWithSegments(start, whole);
    if (!isRelative(prefix)) {
      const oldPath = `${relocation.pantryName}/${relocation.name}`;
      return mayMatch(prefix.replace(/^(~|pkg:)/, ''), oldPath);
    }
    const start = path.join(path.dirname(file), prefix);
    if (relocation.moves(file))
      return relocation.relativeAfter(path.dirname(file), prefix) !== prefix;
    return mayMatch(start, relocation.from + path.sep) || relocation.moves(start);
  }
}
