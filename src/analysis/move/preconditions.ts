// The checks that a move has to pass before any source is read.

import fs from 'node:fs';
import path from 'node:path';
import {
  enclosingPackage,
  packageOfRoot,
  pantryRootOf,
  readManifest,
} from '../../core/declarations/manifest';
import { missingIngredientHint } from '../../core/model/hints';
import type { Ingredient } from '../../core/model/ingredient';
import {
  ancestorsOf,
  contains,
  entriesIn,
  isFolder,
  lstat,
  realPath,
  segmentsBetween,
} from '../../fs/disk';
import { languageOfFile } from '../../languages';
import { isWritable } from '../fix/document';
import { expectFreeName } from '../fix/free-name';
import { packageFilesIn } from './package-files';
import { startsWithSegments, type Relocation } from './relocation';

export function expectMovable(relocation: Relocation): void {
  const { pantry, name, newName, from, to, folder } = relocation;
  const all = Object.values(pantry.ingredients);
  const others = all.filter((each) => !startsWithSegments(each.name, name));
  if (name === '' || others.length === all.length) {
    const hint = missingIngredientHint(name, Object.keys(pantry.ingredients), false);
    throw new Error(`"${pantry.name}" has no ingredient or group "${name}".\n${hint}`);
  }
  if (name === newName) throw new Error(`"${name}" has that name already.`);

  for (const each of relocation.moves(to) ? [from] : [from, to]) {
    // On a case-insensitive file system, the real path of `to` may be `from`.
    if (realPath(each).toLowerCase() !== each.toLowerCase()) {
      throw new Error(`The path to ${each} goes through a link, so roux moves nothing there.`);
    }
    if (!isWritable(each, folder)) {
      throw new Error(
        `${each} is in node_modules or outside the package, where roux never writes.`,
      );
    }
  }
  if (!relocation.moves(to)) expectVacant(relocation);
  expectFreeName(newName, others);
  expectSameCase(newName, others);
  expectOwnPantry(relocation);
}

function expectVacant({ from, to }: Relocation): void {
  const [nearest] = [...ancestorsOf(to)].filter((each) => lstat(each));
  if (nearest !== to) {
    if (!isFolder(nearest!)) throw new Error(`${nearest} is in the way: it is not a folder.`);
    return;
  }
  // It is the moved folder in another letter case, or a group that holds nothing else.
  for (const folder of ancestorsOf(from)) {
    if (realPath(to) === folder) return;
    if (entriesIn(path.dirname(folder)).length > 1) break;
  }
  throw new Error(`${to} exists already.`);
}

/** Two groups that differ only in letter case are one folder on macOS and Windows. */
function expectSameCase(newName: string, others: Ingredient[]): void {
  for (let group = newName; (group = path.posix.dirname(group)) !== '.';) {
    const other = others
      .map(({ name }) => name)
      .filter((name) => startsWithSegments(name.toLowerCase(), group.toLowerCase()))
      .find((name) => !startsWithSegments(name, group));
    if (other)
      throw new Error(`The group "${group}" is written "${other.slice(0, group.length)}".`);
  }
}

/** From the wrong folder, a move would miss every reference: they start with another pantry's name. */
function expectOwnPantry(relocation: Relocation): void {
  const other = innerPackage(relocation) ?? outerPackage(relocation);
  if (!other) return;
  throw new Error(
    `This move is within the package in ${other}, which is not the pantry "${relocation.pantry.name}".\n` +
      `Nothing was changed. Pass --pantry ${other}, with the names that the ingredients have there.`,
  );
}

/** Found when run at a workspace's root. An ingredient's own `package.json` does not count. */
function innerPackage(relocation: Relocation): string | undefined {
  const { pantry, root, to } = relocation;
  const moved = Object.keys(pantry.ingredients)
    .map((name) => path.join(root, name))
    .filter((folder) => relocation.moves(folder));
  const groups = new Set([...moved, to].flatMap((each) => [...ancestorsOf(path.dirname(each))]));
  return [...groups]
    .filter((group) => group !== root && contains(root, group) && !moved.includes(group))
    .find((group) => {
      const manifest = readManifest(group);
      return manifest?.name ?? manifest?.roux;
    });
}

/** Found when `--pantry` names a pantry root or a group, and not a pantry that is a plain folder. */
function outerPackage({ pantry, from, folder }: Relocation): string | undefined {
  const packageRoot = packageOfRoot(pantry.path);
  if (packageRoot) {
    const hasOtherName = (packageRoot.manifest.name ?? pantry.name) !== pantry.name;
    return hasOtherName ? packageRoot.folder : undefined;
  }
  const outer = enclosingPackage(folder);
  const root = outer && realPath(pantryRootOf(outer.folder, outer.manifest));
  if (!root || !contains(root, from)) return undefined;
  const specifier = [outer.name, ...segmentsBetween(root, from)].join('/');
  const isUsed = packageFilesIn(outer.folder).files.some(
    (file) => languageOfFile(file) && fs.readFileSync(file).includes(specifier),
  );
  return isUsed || outer.manifest.roux ? outer.folder : undefined;
}
