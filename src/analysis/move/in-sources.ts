// The references of templates, style sheets and scripts.

import path from 'node:path';
import { fullPathOf } from '../check/fixes';
import { candidatesFor, isModule, isRelative } from '../graph/candidates';
import type { Link, SourceFile } from '../graph/link';
import { readRequest, type Wanted } from '../graph/requests';
import { urlPlacesFinder } from '../graph/style-urls';
import type { ModuleGraph } from '../graph/module-graph';
import { contains, isFile } from '../../fs/disk';
import type { ComputedName } from '../../languages/reference';
import type { Document } from '../fix/document';
import { editsFor } from '../fix/rewrite-specifier';
import { aliasAfter, type Alias } from './aliases';
import { noFindings, type Findings } from './findings';
import { startsWithSegments, type Relocation } from './relocation';

/** The name that a reference needs, or why roux cannot tell. None, if it leads nowhere. */
type Verdict = string | { doubt: string } | undefined;

export class SourceMover {
  readonly #placesOf: ReturnType<typeof urlPlacesFinder>;

  constructor(
    private readonly relocation: Relocation,
    private readonly survey: ModuleGraph,
    private readonly aliases: readonly Alias[],
  ) {
    this.#placesOf = urlPlacesFinder(survey);
  }

  findIn(source: SourceFile, document: Document): Findings {
    const { file, links, computed, error } = source;
    // Malformed CSS has a fault, and its references all the same.
    const findings = noFindings(links.length === 0 ? error?.message : undefined);
    for (const link of links) {
      const wanted = readRequest(link, file);
      const verdict = wanted && this.#verdictOn(link, wanted, source);
      if (verdict === undefined) continue;
      findings.settled.push(link.span, ...(link.closingSpan ? [link.closingSpan] : []));
      if (typeof verdict !== 'string') {
        const message = `"${link.request}" ${verdict.doubt}.`;
        findings.leftovers.push({ file, line: link.line, column: link.column, message });
      } else if (verdict !== wanted!.name) {
        findings.edits.push(...editsFor(link, verdict, document));
      }
    }
    for (const { line, column } of computed.filter((name) => this.#mayBreak(name, file))) {
      const message = 'This name is computed, and may lead into the moved folder or out of it.';
      findings.leftovers.push({ file, line, column, message });
    }
    return findings;
  }

  #verdictOn(link: Link, wanted: Wanted, source: SourceFile): Verdict {
    const { relocation } = this;
    const { name, from } = wanted;
    const { pantryName, folder } = relocation;
    if (link.kind === 'url' && link.miss && source.language === 'sass') {
      const place = this.#placesOf(link.request, from).find(({ file }) => isFile(file));
      if (place?.by === 'entry') {
        const mayLeave = name.startsWith('../') && !relocation.keepsGroup;
        const isSafe = !mayLeave && (relocation.moves(from) || !relocation.moves(place.file));
        return isSafe ? name : { doubt: 'is meant from the style sheet that loads this one' };
      }
    }
    if (this.#isBeside(link, wanted)) return this.#wayAfter(path.dirname(from), name, link);

    if (name.startsWith(`${pantryName}/`)) {
      const subpath = name.slice(pantryName.length + 1);
      const isIngredientPath = link.target && !link.isFilePath && !link.isAlias;
      const after = isIngredientPath
        ? relocation.renamed(name)
        : `${pantryName}/${link.isFilePath ? this.#wayAfter(folder, subpath, link) : relocation.subpathAfter(subpath)}`;
      if (after !== name) return after;
      if (link.file && startsWithSegments(subpath, relocation.newName)) {
        throw new Error(`"${name}" is taken: in ${from}, it leads to ${link.file}.`);
      }
    }
    if (link.isAlias && relocation.moves(link.file)) return this.#aliasAfter(name, link, source);
    return link.miss ? undefined : name;
  }

  /** A style sheet looks beside itself for any name, before it takes it for a package's. */
  #isBeside({ kind, isFilePath }: Link, { name, from, isPackageUrl }: Wanted): boolean {
    if (isRelative(name)) return true;
    if (!isFilePath || isPackageUrl || isModule(kind)) return false;
    return this.survey.linker.finder.at(path.resolve(from, '..', name), kind).files.length > 0;
  }

  #wayAfter(start: string, way: string, { file, kind }: Link): string {
    const { relocation } = this;
    const { from, to } = relocation;
    if (!file || path.resolve(start, way) !== from) return relocation.wayAfter(start, way);
    // A file goes before a folder of the same name, such as `b.js` before `b/index.js`.
    if (!relocation.moves(file)) return relocation.wayAfter(start, way, from);
    const rivals = candidatesFor(to, kind).flat();
    const isHidden = rivals.some((each) => !contains(to, each) && isFile(each));
    return relocation.wayAfter(start, way, isHidden ? path.join(to, 'index') : to);
  }

  #aliasAfter(name: string, { file, target }: Link, source: SourceFile): Verdict {
    const after = aliasAfter(name, this.aliases, this.relocation);
    if (typeof after === 'string') return after;
    if (after === null && target) return this.relocation.renamed(fullPathOf(target, file!, source));
    return { doubt: 'leads into the moved folder by an alias that roux cannot rewrite' };
  }

  #mayBreak({ prefix }: ComputedName, file: string): boolean {
    const { relocation } = this;
    // Bundles and tools' own files are full of such names.
    if (prefix === '') return this.survey.sources.has(file);
    const mayLeadTo = (start: string, whole: string): boolean =>
      whole.startsWith(start) || startsWithSegments(start, whole);
    if (!isRelative(prefix)) {
      return mayLeadTo(
        prefix.replace(/^(~|pkg:)/, ''),
        `${relocation.pantryName}/${relocation.name}`,
      );
    }
    const start = path.join(path.dirname(file), prefix);
    if (!relocation.moves(file))
      return mayLeadTo(start, relocation.from + path.sep) || relocation.moves(start);
    return relocation.wayAfter(path.dirname(file), prefix) !== prefix;
  }
}
