// The checks that a move has to pass before any source is read.

import path from 'node:path';
import { entriesIn, isFolder, lstat, realPath, upwardFrom } from '../../fs/disk';
import { missingIngredientHint } from '../../core/model/hints';
import type { Pantry } from '../../core/model/pantry';
import { expectFreeName } from '../fix/free-name';
import { isWritable } from '../fix/document';
import { startsWithSegments, type Relocation } from './relocation';

export function expectMovable(relocation: Relocation, pantry: Pantry): void {
  const { name, newName, from, to, folder } = relocation;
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
  expectSameCase(
    newName,
    others.map((each) => each.name),
  );
}

function expectVacant({ from, to }: Relocation): void {
  const [nearest] = [...upwardFrom(to)].filter((each) => lstat(each));
  if (nearest !== to) {
    if (!isFolder(nearest!)) throw new Error(`${nearest} is in the way: it is not a folder.`);
    return;
  }
  // It is the moved folder in another letter case, or a group that holds nothing else.
  for (const folder of upwardFrom(from)) {
    if (realPath(to) === folder) return;
    if (entriesIn(path.dirname(folder)).length > 1) break;
  }
  throw new Error(`${to} exists already.`);
}

/** Two groups that differ only in letter case are one folder on macOS and Windows. */
function expectSameCase(newName: string, others: string[]): void {
  for (let group = newName; (group = path.posix.dirname(group)) !== '.';) {
    const other = others.find(
      (each) =>
        startsWithSegments(each.toLowerCase(), group.toLowerCase()) &&
        !startsWithSegments(each, group),
    );
    if (other) throw new Error(`The group "${group}" is spelt "${other.slice(0, group.length)}".`);
  }
}
