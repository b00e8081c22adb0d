// From the wrong folder, a move would miss every reference: they start with another pantry's name.

import fs from 'node:fs';
import path from 'node:path';
import {
  enclosingPackage,
  packageOfRoot,
  pantryRootOf,
  readManifest,
} from '../../core/declarations/manifest';
import { contains, realPath, segmentsBetween, upwardFrom } from '../../fs/disk';
import { languageOfFile } from '../../languages';
import type { Pantry } from '../../core/model/pantry';
import { packageFilesIn } from './package-files';
import type { Relocation } from './relocation';

export function expectOwnPantry(relocation: Relocation, pantry: Pantry): void {
  const other = innerPackage(relocation, pantry) ?? outerPackage(relocation, pantry);
  if (!other) return;
  throw new Error(
    `This move is within the package in ${other}, which is not the pantry "${pantry.name}".\n` +
      `Nothing was changed. Pass --pantry ${other}, with the names that the ingredients have there.`,
  );
}

/** As at a workspace's root. An ingredient may have a `package.json` of its own, though. */
function innerPackage(relocation: Relocation, pantry: Pantry): string | undefined {
  const { root, to } = relocation;
  const moved = Object.keys(pantry.ingredients)
    .map((name) => path.join(root, name))
    .filter((folder) => relocation.moves(folder));
  const groups = new Set([...moved, to].flatMap((each) => [...upwardFrom(path.dirname(each))]));
  return [...groups]
    .filter((group) => group !== root && contains(root, group) && !moved.includes(group))
    .find((group) => {
      const manifest = readManifest(group);
      return manifest?.name ?? manifest?.roux;
    });
}

/** As where `--pantry` names a pantry root or a group. A package may hold a pantry that is only a folder. */
function outerPackage({ from, folder }: Relocation, pantry: Pantry): string | undefined {
  const packageRoot = packageOfRoot(pantry.path);
  if (packageRoot)
    return (packageRoot.manifest.name ?? pantry.name) === pantry.name
      ? undefined
      : packageRoot.folder;
  const outer = enclosingPackage(folder);
  const root = outer && realPath(pantryRootOf(outer.folder, outer.manifest));
  if (!root || !contains(root, from)) return undefined;
  const specifier = [outer.name, ...segmentsBetween(root, from)].join('/');
  const isUsed = packageFilesIn(outer.folder).files.some(
    (file) => languageOfFile(file) && fs.readFileSync(file).includes(specifier),
  );
  return isUsed || outer.manifest.roux ? outer.folder : undefined;
}
