import path from 'node:path';
import { findProblems } from '../check/find-problems';
import { withoutMend, type Diagnosis, type Mend } from '../check/mends';
import { usesPackageUrls } from '../check/needs';
import type { Problem, Rule } from '../check/rules';
import { MANIFEST } from '../declarations/manifest';
import { manifestRewrite, planExports, readManifestFile, type ExportsPlan } from '../exports-map';
import { isConditions } from '../exports-map/layout';
import { isModule, isSassLoad } from '../graph/candidates';
import type { Link } from '../graph/link';
import { isPackageUrl, readRequest } from '../graph/requests';
import { survey, type Survey } from '../graph/survey';
import { nearestFolderWith, realPath } from '../io/disk';
import type { Edit } from '../io/splice';
import { runAsync } from '../io/task';
import type { Pantry } from '../model/pantry';
import { getOwn, groupIntoMap } from '../model/records';
import { toSettings } from '../resolution/config';
import type { Rewrite } from '../transaction/change';
import { Document } from './document';
import { editsFor } from './respell';
import { isWritable } from './writable';

export interface Examination {
  problems: Problem[];
  /** Those that have no sure mend, or whose file roux may not write. */
  unmendable: Problem[];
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
  const surveyed = await runAsync(survey(pantry, toSettings(undefined)));
  const found = await runAsync(findProblems(surveyed, { ignore }));
  const { home } = surveyed;
  const folder = realPath(home?.folder ?? pantry.path);
  const manifest = realPath(path.join(folder, MANIFEST));

  const isMendable = ({ rule, mend }: Diagnosis): boolean => {
    const file = rule === 'stale-exports' ? manifest : mend?.source.file;
    return file !== undefined && isWritable(file, folder);
  };
  const mendable = found.filter(isMendable);
  return {
    problems: found.map(withoutMend),
    unmendable: found.filter((each) => !isMendable(each)).map(withoutMend),
    planFixes: () => planFixes(mendable, surveyed),
  };
}

function planFixes(problems: Diagnosis[], surveyed: Survey): Fixes {
  const { pantry, home } = surveyed;
  const mends = problems.flatMap(({ mend }) => mend ?? []);
  const prefersPackageUrls = usesPackageUrls(surveyed);
  const rewrites = mendedSources(mends, prefersPackageUrls);

  let exportsPlan: ExportsPlan | undefined;
  if (problems.some(({ rule }) => rule === 'stale-exports')) {
    const manifest = readManifestFile(home!.folder)!;
    exportsPlan = planExports(pantry, manifest);
    rewrites.push(manifestRewrite(manifest, exportsPlan.map));
  }
  const map = exportsPlan?.map ?? home?.manifest.exports;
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
  { home, pantry }: Survey,
): boolean {
  if (!home || !isConditions(map)) return false;
  const folder = realPath(home.folder);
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
