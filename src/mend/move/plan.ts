import path from 'node:path';
import { enclosingPackage, packageOfRoot } from '../../declarations/manifest';
import type { SourceFile } from '../../graph/link';
import { FOREIGN_SOURCE, isForeignSource } from '../../graph/source-files';
import { survey, type Survey } from '../../graph/survey';
import { realPath } from '../../io/disk';
import { runAsync } from '../../io/task';
import { encodingOf } from '../../io/text';
import { languageOfFile } from '../../model/languages';
import { byPlace } from '../../model/order';
import type { Pantry } from '../../model/pantry';
import { toSettings } from '../../resolution/config';
import { borrowBytes } from '../../scan/read-source';
import { placeFinder, ScanError, type Span } from '../../scan/reference';
import type { Change } from '../change';
import { Document, type Rewrite } from '../document';
import { isWritable } from '../writable';
import { noFindings, type Findings, type Leftover } from './findings';
import { findInConfig, isConfig } from './in-configs';
import { findInMarkdown } from './in-markdown';
import { SourceMover } from './in-sources';
import { mentionFinder } from './mentions';
import { packageFilesIn, relinksOf } from './package-files';
import { expectMovable } from './preconditions';
import { Relocation } from './relocation';

export interface MovePlan extends Required<Change> {
  leftovers: Leftover[];
}

/** Works out every edit, and writes nothing. Throws for whatever would make the move unsafe. */
export async function planMove(pantry: Pantry, name: string, newName: string): Promise<MovePlan> {
  const folder = realPath(packageOfRoot(pantry.path)?.folder ?? pantry.path);
  const relocation = new Relocation(pantry.name, folder, realPath(pantry.path), name, newName);
  expectMovable(relocation, pantry);

  const { files, links } = packageFilesIn(folder);
  const alsoRead = files.filter((file) => languageOfFile(file));
  const surveyed = await runAsync(survey(pantry, toSettings(undefined), { alsoRead }));
  const sources = new Map([
    ...surveyed.sources,
    ...surveyed.unreached.map((source) => [source.file, source] as const),
  ]);
  const documents = [...new Set([...files, ...sources.keys()])].flatMap(
    (file) => openText(file, sources.get(file)) ?? [],
  );
  const isOwn = ownershipTest(relocation, surveyed, sources);

  const configs = new Map(
    documents
      .filter(({ file }) => isConfig(file) && isOwn(file))
      .map((document) => [document, findInConfig(document, relocation)]),
  );
  const aliases = [...configs.values()].flatMap((config) => config.aliases);
  const sourceMover = new SourceMover(relocation, surveyed, aliases);
  const mentionsIn = mentionFinder(relocation);

  function findIn(document: Document): Findings {
    const { file, text } = document;
    const source = sources.get(file);
    if (!isOwn(file)) return noFindings();
    if (source?.language) return sourceMover.findIn(source, document);
    if (isForeignSource({ file, language: undefined })) return noFindings(FOREIGN_SOURCE);
    const mayLink =
      relocation.moves(file) || text.includes(path.basename(name)) || text.includes('%');
    if (/\.(md|markdown)$/i.test(file) && mayLink) return findInMarkdown(document, relocation);
    return configs.get(document) ?? noFindings();
  }

  const rewrites: Rewrite[] = [];
  const leftovers: Leftover[] = [];
  for (const document of documents) {
    const findings = findIn(document);
    if (findings.edits.length > 0) rewrites.push(document.rewrite(findings.edits));
    leftovers.push(...findings.leftovers, ...unsettled(mentionsIn(document), findings, document));
  }
  return {
    folder,
    rewrites,
    leftovers: leftovers.sort(byPlace),
    move: {
      from: relocation.from,
      to: relocation.to,
      files: [...files, ...links].filter((file) => relocation.moves(file)),
      relinks: relinksOf(links.filter(isOwn), relocation),
    },
  };
}

/** One for each file, or an error where a reference may hide in what cannot be parsed. */
function unsettled(mentions: Span[], findings: Findings, { file, text }: Document): Leftover[] {
  const [first, ...rest] = mentions.filter(
    ([start, end]) => !findings.settled.some((span) => span[0] < end && start < span[1]),
  );
  if (!first) return [];
  const place = placeFinder(text)(first[0]);
  const word = `"${text.slice(...first)}"`;
  if (findings.fault) {
    throw new Error(
      `${file} has ${word} on line ${place.line}, and cannot be parsed: ${findings.fault}.\n` +
        'Nothing was changed. Mend the file, or take it out of the package until the move is made.',
    );
  }
  const more = rest.length > 0 ? `, as may ${rest.length} more in this file` : '';
  return [{ file, ...place, message: `${word} may need the change${more}.` }];
}

/** None for a picture, a font or a film. */
function openText(file: string, source: SourceFile | undefined): Document | undefined {
  if (source?.language || isConfig(file) || /\.md$/i.test(file)) return new Document(file);
  try {
    const bytes = borrowBytes(file);
    const start = bytes.subarray(0, 1024);
    const isBinary = start.includes(0) && !/^utf-(16|32)/.test(encodingOf(start));
    return isBinary ? undefined : new Document(file, Buffer.from(bytes));
  } catch (error) {
    if (error instanceof ScanError) return undefined;
    throw error;
  }
}

/** A package inside the pantry's, such as an example application, is another package. */
function ownershipTest(
  relocation: Relocation,
  { memo }: Survey,
  sources: Map<string, SourceFile>,
): (file: string) => boolean {
  const { folder } = relocation;
  return (file) => {
    if (!isWritable(file, folder)) return false;
    if (relocation.moves(file) || sources.get(file)?.owner?.isOwn) return true;
    const home = enclosingPackage(path.dirname(file), memo)?.folder;
    return !home || home.length <= folder.length;
  };
}
