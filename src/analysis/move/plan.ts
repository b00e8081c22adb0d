// `roux move`: plans the rename of an ingredient or a group, and the edit of every reference to it.

import fs from 'node:fs';
import path from 'node:path';
import { runAsync } from '../../async/task';
import { enclosingPackage } from '../../core/declarations/manifest';
import { compareLocations } from '../../core/model/collections';
import type { Pantry } from '../../core/model/pantry';
import { toSettings } from '../../core/resolution/config';
import { usesFractal } from '../../examples';
import type { Change, FolderMove, Rewrite } from '../../fs/transaction/change';
import { isUnsupportedCode, UNSUPPORTED_SOURCE } from '../../languages';
import { START } from '../../languages/reference';
import { Document, isWritable } from '../fix/document';
import { moduleGraphFrom } from '../graph/module-graph';
import { SourceLoader } from '../graph/source-loader';
import { Findings, type MoveWarning } from './findings';
import { findInConfig, findInIgnoreFile, isConfig, isIgnoreFile } from './in-configs';
import { findInFractalConfigs } from './in-fractal';
import { findInMarkdown, SourceMover } from './in-sources';
import { mentionFinder, reportMentions } from './mentions';
import { readIfText } from './package-files';
import { expectMovable } from './preconditions';
import { Relocation } from './relocation';

export interface MovePlan extends Required<Omit<Change, 'fileMoves'>> {
  warnings: MoveWarning[];
}

/** Works out every edit, and writes nothing. Throws for whatever would make the move unsafe. */
export async function planMove(pantry: Pantry, name: string, newName: string): Promise<MovePlan> {
  const relocation = new Relocation(pantry, name, newName);
  const { folder, from, to } = relocation;
  expectMovable(relocation);

  const { files, links } = relocation.packageFiles();
  const loader = new SourceLoader(pantry, toSettings(undefined));
  const graph = await runAsync(moduleGraphFrom(loader));
  const sources = new Map(graph.sources);
  // Files that no entry point reaches, such as tests, have references too.
  for (const file of files) {
    const language = loader.startingPoints.languagesOf(loader.packageRoot).ofFile(file);
    if (!language || sources.has(file)) continue;
    const owner = await runAsync(loader.nodes.ownerOf(file));
    sources.set(file, await runAsync(loader.read(file, language, owner)));
  }

  /** A package inside the pantry's, such as an example application, is another package. */
  function isOwn(file: string): boolean {
    if (!isWritable(file, folder)) return false;
    if (relocation.moves(file) || sources.get(file)?.owner?.isOwn) return true;
    const packageFolder = enclosingPackage(path.dirname(file), graph.memo)?.folder;
    return !packageFolder || packageFolder.length <= folder.length;
  }

  const tooLarge: MoveWarning[] = [];
  const all = [...new Set([...files, ...sources.keys()])].flatMap((file) => {
    if (sources.get(file)?.language || isConfig(file)) return new Findings(new Document(file));
    const bytes = readIfText(file);
    if (bytes !== 'too large') return bytes ? new Findings(new Document(file, bytes)) : [];
    tooLarge.push({ file, ...START, message: 'It is too large to search for the old path.' });
    return [];
  });
  const own = all.filter(({ document }) => isOwn(document.file));

  // The configs come first, since they define the aliases that the sources use.
  const aliases = own
    .filter(({ document }) => isConfig(document.file))
    .flatMap((findings) => findInConfig(findings, relocation));
  if (usesFractal(graph.packageRoot)) findInFractalConfigs(own, relocation, graph);
  const sourceMover = new SourceMover(relocation, graph, aliases);
  const rewrites: Rewrite[] = [];
  const unchanged: Document[] = [];
  for (const findings of own) {
    const { document, edits } = findings;
    const source = sources.get(document.file);
    if (source?.language) sourceMover.findIn(source, findings);
    else if (isUnsupportedCode(document.file)) findings.parseError = UNSUPPORTED_SOURCE;
    else if (isIgnoreFile(document.file)) findInIgnoreFile(findings, relocation);
    else if (/\.(md|markdown)$/i.test(document.file)) findInMarkdown(findings, relocation);

    if (edits.length > 0) rewrites.push(document.rewrite(edits));
    else if (source?.language) unchanged.push(document);
  }
  const mentionsIn = mentionFinder(relocation);
  for (const findings of all) reportMentions(mentionsIn(findings.document), findings);

  const warnings = [...tooLarge, ...all.flatMap((each) => each.warnings)].sort(compareLocations);
  const relinks = relinksOf(links.filter(isOwn), relocation);
  const move = { from, to, renames: relocation.renames, files: relocation.movedFiles(), relinks };
  return { rewrites, unchanged, move, warnings };
}

/** The links that would point elsewhere, or break, after the move. */
function relinksOf(links: string[], relocation: Relocation): FolderMove['relinks'] {
  return links.flatMap((file) => {
    const before = fs.readlinkSync(file);
    const after = path.isAbsolute(before)
      ? relocation.pathAfter(before)
      : relocation.relativeAfter(path.dirname(file), before);
    return after === before ? [] : { file, before, after };
  });
}
