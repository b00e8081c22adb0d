import path from 'node:path';
import { findProblems } from '../check/find-problems';
import { withoutFix, type FixableProblem, type Mend } from '../check/fixes';
import { usesPackageUrls } from '../check/needs';
import type { Problem, Rule } from '../check/rules';
import { MANIFEST } from '../../core/declarations/manifest';
import { manifestRewrite, planExports, readManifestFile, type ExportsPlan } from '../exports-map';
import { isConditions } from '../../core/declarations/exports';
import { isModule, isSassLoad } from '../graph/candidates';
import type { Link } from '../graph/link';
import { isPackageUrl, readRequest } from '../graph/requests';
import { buildModuleGraph, type ModuleGraph } from '../graph/module-graph';
import { nearestFolderWith, realPath } from '../../fs/disk';
import type { Edit } from '../../fs/splice';
import { runAsync } from '../../async/task';
import type { Pantry } from '../../core/model/pantry';
import { getOwn, groupIntoMap } from '../../core/model/collections';
import { toSettings } from '../../core/resolution/config';
import type { Rewrite } from '../../fs/transaction/change';
import { Document } from './document';
import { editsFor } from './rewrite-specifier';
import { isWritable } from './writable';

export interface Examination {
  problems: Problem[];
  /** Those that have no sure mend, or whose file roux may not write. */
  unfixable: Problem[];
  /** Fixes all the others. Writes nothing yet. */
  planFixes(): Fixes;
}

export interface Fixes {
  rewrites: Rewrite[];
  /** The new map, if it is among them. */
  exportsPlan?: ExportsPlan;
  /** The adapters that now have to resolve what a relative path found without them. */
  needs: { node: boolean; sass: boolean };
}

/** `check`, and what `--fix` would do about it. */
export async function examine(pantry: Pantry, ignore: readonly Rule[] = []): Promise<Examination> {
  const surveyed = await runAsync(buildModuleGraph(pantry, toSettings(undefined)));
  const found = await runAsync(findProblems(surveyed, { ignore }));
  const { packageRoot } = surveyed;
  const folder = realPath(packageRoot?.folder ?? pantry.path);
  const manifest = realPath(path.join(folder, MANIFEST));

  const isMendable = ({ rule, mend }: FixableProblem): boolean => {
    const file = rule === 'stale-exports' ? manifest : mend?.source.file;
    return file !== undefined && isWritable(file, folder);
  };
  const mendable = found.filter(isMendable);
  return {
    problems: found.map(withoutFix),
    unfixable: found.filter((each) => !isMendable(each)).map(withoutFix),
    planFixes: () => planFixes(mendable, surveyed),
  };
}

function planFixes(problems: FixableProblem[], surveyed: ModuleGraph): Fixes {
  const { pantry, packageRoot } = surveyed;
  const mends = problems.flatMap(({ mend }) => mend ?? []);
  const prefersPackageUrls = usesPackageUrls(surveyed);
  const rewrites = mendedSources(mends, prefersPackageUrls);

  let exportsPlan: ExportsPlan | undefined;
  if (problems.some(({ rule }) => rule === 'stale-exports')) {
    const manifest = readManifestFile(packageRoot!.folder)!;
    exportsPlan = planExports(pantry, manifest);
    rewrites.push(manifestRewrite(manifest, exportsPlan.map));
  }
  const map = exportsPlan?.map ?? packageRoot?.manifest.exports;
  const needs = {
    node: mends.some((it) => isModule(it.links[0]!.kind) && !resolvesInNode(it, map, surveyed)),
    sass: mends.some(({ links }) => isSassLoad(links[0]!.kind)) && !prefersPackageUrls,
  };
  return { rewrites, exportsPlan, needs };
}

/** Whether Node takes the new specifier to the same file, through the package's own map. */
function resolvesInNode(
  { request, source, links }: Mend,
  map: unknown,
  { packageRoot, pantry }: ModuleGraph,
): boolean {
  if (!packageRoot || !isConditions(map)) return false;
  const folder = realPath(packageRoot.folder);
  const target = getOwn(map, `.${request.slice(pantry.name.length)}`);
  const script = isConditions(target)
    ? (target.node ?? target.import ?? target.require ?? target.default)
    : target;
  // Node lets a package name itself only from files whose nearest manifest is the package's.
  return (
    nearestFolderWith(MANIFEST, path.dirname(source.file)) === folder &&
    typeof script === 'string' &&
    realPath(path.join(folder, script)) === links[0]!.file
  );
}

function mendedSources(mends: Mend[], prefersPackageUrls: boolean): Rewrite[] {
  return [...groupIntoMap(mends, ({ source }) => source.file)].map(([file, inFile]) => {
    const document = new Document(file);
    const editsOf = (link: Link, request: string): Edit[] => {
      const edits = editsFor(link, readRequest({ ...link, request }, file)!.name, document);
      const needsScheme =
        prefersPackageUrls && isSassLoad(link.kind) && !isPackageUrl(link.request);
      // The first edit replaces the specifier.
      if (needsScheme) edits[0]!.text = `pkg:${edits[0]!.text}`;
      return edits;
    };
    return document.rewrite(
      inFile.flatMap(({ request, links }) => links.flatMap((link) => editsOf(link, request))),
    );
  });
}
