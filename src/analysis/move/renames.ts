// The files that are named after an ingredient's folder, by `{name}`, and so are renamed with it.

import path from 'node:path';
import { minimatch } from 'minimatch';
import type { PackageRoot } from '../../core/declarations/manifest';
import { declaredExamples } from '../../core/declarations/sources';
import { entryPointNamesOf } from '../../core/discovery/location';
import { expandName, NAME_PLACEHOLDER } from '../../core/model/entry-points';
import type { Ingredient } from '../../core/model/ingredient';
import { usesFractal } from '../../examples';
import { findExampleFiles, globFor } from '../../examples/files';
import { configNamed, parseName, SEPARATOR } from '../../examples/fractal/files';
import { entriesIn, findExact, pathIn } from '../../fs/disk';
import { Listings } from '../../fs/listings';
import { Memo } from '../../fs/memo';
import type { Rename } from '../../fs/transaction/change';
import { templateOf } from '../../languages';
import { typesOf } from '../exports-map/generated-keys';

/** Two `/`-separated paths in the ingredient. */
type Pair = [before: string, after: string];

/**
 * @param to The ingredient's new folder.
 * @throws If a new name is taken.
 */
export function renamesOf(ingredient: Ingredient, to: string, pkg?: PackageRoot): Rename[] {
  const [name, newName] = [path.basename(ingredient.path), path.basename(to)];
  if (name === newName) return [];
  const exists = (filename: string): boolean => !!findExact(ingredient.path, filename.split('/'));

  const declared = [...entryPointNamesOf(pkg)].flatMap(([key, names]) =>
    key === 'javaScript' ? [...names, ...names.flatMap((each) => typesOf(each) ?? [])] : names,
  );
  const entryPoints = declared.map((it): Pair => [expandName(it, name), expandName(it, newName)]);
  const examples = findExampleFiles(ingredient, declaredExamples(pkg), new Listings(new Memo()))
    .filter(({ glob }) => glob.includes(NAME_PLACEHOLDER))
    .map(({ filename, glob }): Pair => [filename, exampleAfter(filename, glob, name, newName)]);

  const ofFractal = usesFractal(pkg) ? fractalPairsOf(ingredient, newName) : [];

  const renames = new Map<string, Rename>();
  for (const [before, after] of [...entryPoints, ...examples, ...ofFractal]) {
    if (before === after) continue;
    // A private file with the new name would be replaced, or become an entry point.
    if (exists(after)) {
      throw new Error(
        `${pathIn(ingredient.path, after)} has a name that "${newName}" needs. Rename it first.`,
      );
    }
    if (!exists(before)) continue;
    if (declared.includes(after))
      throw new Error(`${before} would become ${after}, which is the name of another entry point.`);
    const [oldSegments, newSegments] = [before.split('/'), after.split('/')];
    for (const [index, segment] of oldSegments.entries()) {
      const parent = path.join(to, ...newSegments.slice(0, index));
      const rename = {
        from: path.join(parent, segment),
        to: path.join(parent, newSegments[index]!),
      };
      if (rename.from !== rename.to) renames.set(rename.from, rename);
    }
  }
  return [...renames.values()];
}

/** Fractal finds a component's variant views and its configuration by its name, without any `01-`. */
function fractalPairsOf(ingredient: Ingredient, newFolderName: string): Pair[] {
  const [name, newName] = [path.basename(ingredient.path), newFolderName].map(
    (it) => parseName(it).name,
  );
  const extension = path.extname(templateOf(ingredient)?.filename ?? '');
  return entriesIn(ingredient.path).flatMap(({ name: file }): Pair[] => {
    const rest = parseName(file).name;
    const isView = rest.startsWith(name + SEPARATOR) && path.extname(file) === extension;
    if (!isView && !configNamed(name!, [file])) return [];
    return [[file, file.slice(0, -rest.length) + newName + rest.slice(name!.length)]];
  });
}

/** Replaces as little of the file's path as makes it match the glob again. */
function exampleAfter(filename: string, glob: string, name: string, newName: string): string {
  const parts = filename.split(name);
  const withOneReplaced = parts
    .slice(1)
    .map((_, at) => parts.slice(0, at + 1).join(name) + newName + parts.slice(at + 1).join(name));
  const pattern = globFor(glob, newName);
  const after = [filename, ...withOneReplaced].find((each) => minimatch(each, pattern));
  return after ?? parts.join(newName);
}
