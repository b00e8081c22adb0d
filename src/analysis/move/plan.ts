// `roux move`: plans the rename of an ingredient or a group, and the edit of every reference to it.

import path from 'node:path';
import { enclosingPackage, packageFolderOf } from '../../core/declarations/manifest';
import type { SourceFile } from '../graph/link';
import { SourceLoader } from '../graph/source-loader';
import { moduleGraphFrom, type ModuleGraph } from '../graph/module-graph';
import { realPath } from '../../fs/disk';
import { runAsync } from '../../async/task';
import { isUnsupportedCode, languageOfFile, UNSUPPORTED_SOURCE } from '../../languages';
import { byLocation } from '../../core/model/collections';
import type { Pantry } from '../../core/model/pantry';
import { toSettings } from '../../core/resolution/config';
import { MAX_BYTES, TOO_LARGE } from '../../languages/read-source';
import { positionFinder, START } from '../../languages/reference';
import type { Change, Rewrite } from '../../fs/transaction/change';
import { Document, isWritable } from '../fix/document';
import { noFindings, type Findings, type MoveWarning } from './findings';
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
  leftovers: MoveWarning[];
}

/** Works out every edit, and writes nothing. Throws for whatever would make the move unsafe. */
export async function planMove(pantry: Pantry, name: string, newName: string): Promise<MovePlan> {
  const folder = packageFolderOf(pantry.path);
  const relocation = new Relocation(pantry.name, folder, realPath(pantry.path), name, newName);
  expectMovable(relocation, pantry);
  expectOwnPantry(relocation, pantry);

  const { files, links } = packageFilesIn(folder);
  const movedFiles = [...files, ...links].filter((file) => relocation.moves(file));
  const loader = new SourceLoader(pantry, toSettings(undefined));
  const graph = await runAsync(moduleGraphFrom(loader));
  const sources = new Map(graph.sources);
  // Files that no entry point reaches, such as tests, have references too.
  for (const file of files.filter((each) => languageOfFile(each) && !sources.has(each))) {
    const owner = await runAsync(loader.nodes.ownerOf(file));
    sources.set(file, await runAsync(loader.read(file, undefined, owner)));
  }
  const warnings: MoveWarning[] = [];
  const documents = [...new Set([...files, ...sources.keys()])].flatMap((file) => {
    if (sources.get(file)?.language || isConfig(file)) return new Document(file);
    const bytes = readIfText(file);
    if (bytes !== 'too large') return bytes ? new Document(file, bytes) : [];
    warnings.push({ file, ...START, message: 'It is too large to search for the old path.' });
    return [];
  });
  const isOwn = ownershipTest(relocation, graph, sources);

  const configs = new Map(
    documents
      .filter(({ file }) => isConfig(file) && isOwn(file))
      .map((document) => [document, findInConfig(document, relocation, movedFiles)]),
  );
  const aliases = [...configs.values()].flatMap((config) => config.aliases);
  const sourceMover = new SourceMover(relocation, graph, aliases);
  const mentionsIn = mentionFinder(relocation);

  function findIn(document: Document): Findings {
    const { file, text } = document;
    const source = sources.get(file);
    if (!isOwn(file)) return noFindings();
    if (source?.language) return sourceMover.findIn(source, document);
    if (isUnsupportedCode(file)) return noFindings(UNSUPPORTED_SOURCE);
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
    warnings.push(...findings.warnings, ...unhandled(mentionsIn(document), findings, document));
  }
  return {
    rewrites,
    unchanged,
    leftovers: warnings.sort(byLocation),
    move: {
      from: relocation.from,
      to: relocation.to,
      files: movedFiles,
      relinks: relinksOf(links.filter(isOwn), relocation),
    },
  };
}

/** One warning for each file. Throws if a file that cannot be parsed seems to have a reference. */
function unhandled(
  mentions: Mention[],
  findings: Findings,
  { file, text }: Document,
): MoveWarning[] {
  if (mentions.length === 0) return [];
  const isHandled = new Uint8Array(text.length);
  for (const span of findings.handled) isHandled.fill(1, ...span);
  const [first, ...rest] = mentions
    .filter(({ span }) => !isHandled.subarray(...span).includes(1))
    .sort((a, b) => Number(a.isGuess) - Number(b.isGuess));
  if (!first) return [];
  const position = positionFinder(text)(first.span[0]);
  const word = `"${text.slice(...first.span)}"`;
  if (findings.parseError && !first.isGuess) {
    throw new Error(
      `${file} has ${word} on line ${position.line}, and cannot be parsed: ${findings.parseError}.\n` +
        'Nothing was changed. Fix the file, or take it out of the package until the move is made.',
    );
  }
  const more = rest.length > 0 ? `, as may ${rest.length} more in this file` : '';
  return [{ file, ...position, message: `${word} may need the change${more}.` }];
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
    const packageRoot = enclosingPackage(path.dirname(file), memo)?.folder;
    return !packageRoot || packageRoot.length <= folder.length;
  };
}
