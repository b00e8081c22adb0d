import path from 'node:path';
import { enclosingPackage, packageFolderOf } from '../../core/declarations/manifest';
import type { SourceFile } from '../graph/link';
import { FOREIGN_SOURCE, isForeignCode } from '../graph/source-files';
import { buildModuleGraph, type ModuleGraph } from '../graph/module-graph';
import { realPath } from '../../fs/disk';
import { runAsync } from '../../async/task';
import { languageOfFile } from '../../core/model/languages';
import { byLocation } from '../../core/model/collections';
import type { Pantry } from '../../core/model/pantry';
import { toSettings } from '../../core/resolution/config';
import { MAX_BYTES, TOO_LARGE } from '../../languages/read-source';
import { positionFinder, START } from '../../languages/reference';
import type { Change, Rewrite } from '../../fs/transaction/change';
import { Document } from '../fix/document';
import { isWritable } from '../fix/writable';
import { noFindings, type Findings, type Leftover } from './findings';
import { findInConfig, isConfig } from './in-configs';
import { findInMarkdown } from './in-markdown';
import { SourceMover } from './in-sources';
import { mentionFinder, type Mention } from './mentions';
import { expectOwnPantry } from './own-pantry';
import { packageFilesIn, readIfText, relinksOf } from './package-files';
import { findInIgnoreFile, isIgnoreFile } from './patterns';
import { expectMovable } from './preconditions';
import { Relocation } from './relocation';

export interface MovePlan extends Required<Change> {
  leftovers: Leftover[];
}

/** Works out every edit, and writes nothing. Throws for whatever would make the move unsafe. */
export async function planMove(pantry: Pantry, name: string, newName: string): Promise<MovePlan> {
  const folder = packageFolderOf(pantry.path);
  const relocation = new Relocation(pantry.name, folder, realPath(pantry.path), name, newName);
  expectMovable(relocation, pantry);
  expectOwnPantry(relocation, pantry);

  const { files, links } = packageFilesIn(folder);
  const movedFiles = [...files, ...links].filter((file) => relocation.moves(file));
  const alsoRead = files.filter((file) => languageOfFile(file));
  const surveyed = await runAsync(buildModuleGraph(pantry, toSettings(undefined), { alsoRead }));
  const sources = new Map([
    ...surveyed.sources,
    ...surveyed.unreached.map((source) => [source.file, source] as const),
  ]);
  const leftovers: Leftover[] = [];
  const documents = [...new Set([...files, ...sources.keys()])].flatMap((file) => {
    if (sources.get(file)?.language || isConfig(file)) return new Document(file);
    const bytes = readIfText(file);
    if (bytes !== 'too large') return bytes ? new Document(file, bytes) : [];
    leftovers.push({ file, ...START, message: 'It is too large to search for the old path.' });
    return [];
  });
  const isOwn = ownershipTest(relocation, surveyed, sources);

  const configs = new Map(
    documents
      .filter(({ file }) => isConfig(file) && isOwn(file))
      .map((document) => [document, findInConfig(document, relocation, movedFiles)]),
  );
  const aliases = [...configs.values()].flatMap((config) => config.aliases);
  const sourceMover = new SourceMover(relocation, surveyed, aliases);
  const mentionsIn = mentionFinder(relocation);

  function findIn(document: Document): Findings {
    const { file, text } = document;
    const source = sources.get(file);
    if (!isOwn(file)) return noFindings();
    if (source?.language) return sourceMover.findIn(source, document);
    if (isForeignCode(file)) return noFindings(FOREIGN_SOURCE);
    const mayLink =
      relocation.moves(file) || text.includes(path.basename(name)) || text.includes('%');
    if (/\.(md|markdown)$/i.test(file) && mayLink) {
      const isTooLarge = document.bytes.length > MAX_BYTES;
      return isTooLarge ? noFindings(TOO_LARGE) : findInMarkdown(document, relocation);
    }
    if (isIgnoreFile(file)) return findInIgnoreFile(document, relocation, movedFiles);
    return configs.get(document) ?? noFindings();
  }

  const rewrites: Rewrite[] = [];
  const unchanged: Document[] = [];
  for (const document of documents) {
    const findings = findIn(document);
    if (findings.edits.length > 0) rewrites.push(document.rewrite(findings.edits));
    else if (sources.get(document.file)?.language && isOwn(document.file)) unchanged.push(document);
    leftovers.push(...findings.leftovers, ...unsettled(mentionsIn(document), findings, document));
  }
  return {
    rewrites,
    unchanged,
    leftovers: leftovers.sort(byLocation),
    move: {
      from: relocation.from,
      to: relocation.to,
      files: movedFiles,
      relinks: relinksOf(links.filter(isOwn), relocation),
    },
  };
}

/** One for each file, or an error where a reference may hide in what cannot be parsed. */
function unsettled(mentions: Mention[], findings: Findings, { file, text }: Document): Leftover[] {
  if (mentions.length === 0) return [];
  const isSettled = new Uint8Array(text.length);
  for (const span of findings.settled) isSettled.fill(1, ...span);
  const [first, ...rest] = mentions
    .filter(({ span }) => !isSettled.subarray(...span).includes(1))
    .sort((a, b) => Number(a.isGuess) - Number(b.isGuess));
  if (!first) return [];
  const place = positionFinder(text)(first.span[0]);
  const word = `"${text.slice(...first.span)}"`;
  if (findings.fault && !first.isGuess) {
    throw new Error(
      `${file} has ${word} on line ${place.line}, and cannot be parsed: ${findings.fault}.\n` +
        'Nothing was changed. Mend the file, or take it out of the package until the move is made.',
    );
  }
  const more = rest.length > 0 ? `, as may ${rest.length} more in this file` : '';
  return [{ file, ...place, message: `${word} may need the change${more}.` }];
}

/** A package inside the pantry's, such as an example application, is another package. */
function ownershipTest(
  relocation: Relocation,
  { memo }: ModuleGraph,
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
