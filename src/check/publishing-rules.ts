// What `npm pack` would leave out of the package.

import path from 'node:path';
import { MANIFEST, type PantryHome } from '../declarations/manifest';
import type { Member } from '../graph/members';
import type { Survey } from '../graph/survey';
import { childPath, contains, entriesIn, isFolder, realPath } from '../io/disk';
import { segmentsBetween, upwardFrom } from '../io/disk';
import { recall } from '../io/memo';
import { waitFor, type Task } from '../io/task';
import { MARKER, PREVIEW_ENTRY_POINTS } from '../model/entry-points';
import { presentEntryPoints } from '../model/ingredient';
import { byText } from '../model/order';
import { explain } from '../model/roux-error';
import { problem, type Problem } from './rules';

const IGNORE_FILES = ['.npmignore', '.gitignore'];

export function* unpublishedFiles(survey: Survey, home: PantryHome): Task<Problem[]> {
  if (!mayLeaveFilesOut(survey, home)) return [];
  const packed = yield* waitFor(packedPaths(home), 'Listing the package');
  if (typeof packed === 'string') {
    const text = `What npm would publish cannot be told: ${packed}.`;
    return [problem('unpublished-file', text, childPath(home.folder, MANIFEST))];
  }
  const realHome = realPath(home.folder);
  return survey.ownMembers.flatMap((member) => {
    const [first, ...rest] = neededBy(member, survey, home, realHome).filter(
      (it) => !packed.has(it),
    );
    if (!first) return [];
    const more = rest.length > 0 ? ` and ${rest.length} more` : '';
    const text =
      `npm would leave ${first}${more} out of the package, so "${member.id}" would not work once ` +
      'installed. See "files" in package.json, .npmignore and .gitignore; npm packs no link.';
    return problem('unpublished-file', text, childPath(member.ingredient.path, MARKER));
  });
}

/** npm's own walk takes about as long as all the other rules, so it runs only where it may matter. */
function mayLeaveFilesOut({ ownMembers, memo }: Survey, home: PantryHome): boolean {
  const folders = new Set(
    ownMembers.flatMap(({ ingredient }) =>
      [...upwardFrom(ingredient.path)].filter((folder) => contains(home.folder, folder)),
    ),
  );
  return (
    home.manifest.files !== undefined ||
    [...folders].some((folder) =>
      recall(memo, entriesIn, folder).some(
        (entry) => entry.isSymbolicLink() || IGNORE_FILES.includes(entry.name),
      ),
    )
  );
}

/** The files that npm packs, and the folders that hold them; or why it could not list them. */
async function packedPaths({ folder, manifest }: PantryHome): Promise<Set<string> | string> {
  const packlist = require('npm-packlist') as (tree: object) => Promise<string[]>;
  const { files, main, browser } = manifest;
  const listed = Array.isArray(files) ? files.filter((it) => typeof it === 'string') : undefined;
  try {
    // Of the tree that npm passes, these are the fields that bear on a package's own files.
    const tree = { path: folder, package: { files: listed, main, browser }, isProjectRoot: true };
    const paths = new Set<string>();
    for (const file of await packlist(tree)) {
      let each = path.posix.normalize(file);
      for (; each !== '.' && !paths.has(each); each = path.posix.dirname(each)) paths.add(each);
    }
    return paths;
  } catch (error) {
    return explain(error);
  }
}

/** What an application's build needs of an ingredient, by path from the package's folder. */
function neededBy(member: Member, survey: Survey, home: PantryHome, realHome: string): string[] {
  const { ingredient, folder } = member;
  const inPackage = (top: string, file: string): string => segmentsBetween(top, file).join('/');
  const inIngredient = (name: string): string =>
    inPackage(home.folder, childPath(ingredient.path, name));

  const entryPoints = presentEntryPoints(ingredient)
    .filter(([key]) => !PREVIEW_ENTRY_POINTS.has(key))
    .filter(([, name]) => !isEmptyFolder(childPath(folder, name)))
    .map(([, name]) => inIngredient(name));
  const sources = [...survey.sourcesOf.get(member)!].filter(
    ({ file }) => !survey.outsideBuild.has(file),
  );
  const loaded = sources
    .flatMap(({ file, links }) => [file, ...links.flatMap((it) => (it.isData && it.file) || [])])
    .filter((file) => contains(realHome, file))
    .map((file) => inPackage(realHome, file))
    .filter((file) => !file.split('/').includes('node_modules'));
  return [inIngredient(MARKER), ...[...new Set([...entryPoints, ...loaded])].sort(byText)];
}

function isEmptyFolder(target: string): boolean {
  return isFolder(target) && entriesIn(target).every(({ name }) => name.startsWith('.'));
}
