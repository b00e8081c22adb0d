import fs from 'node:fs';
import path from 'node:path';
import { findProblems } from '../check/find-problems';
import { withoutMend, type Diagnosis, type Mend } from '../check/mends';
import type { Problem, Rule } from '../check/rules';
import { MANIFEST, type PantryHome } from '../declarations/manifest';
import { planExports, withExports } from '../exports-map';
import { readRequest } from '../graph/requests';
import { survey } from '../graph/survey';
import { realPath } from '../io/disk';
import { runAsync } from '../io/task';
import type { Pantry } from '../model/pantry';
import { groupIntoMap } from '../model/records';
import { toSettings } from '../resolution/config';
import { Document, type Rewrite } from './document';
import { editsFor } from './respell';
import { isWritable } from './writable';

export interface Examination {
  /** The real path of the pantry's package. */
  folder: string;
  problems: Problem[];
  /** Those that have no sure mend, or whose file roux may not write. */
  unmendable: Problem[];
  /** The files with all the others mended. Writes nothing yet. */
  planFixes(): Rewrite[];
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
    folder,
    problems: found.map(withoutMend),
    unmendable: found.filter((each) => !isMendable(each)).map(withoutMend),
    planFixes: () => [
      ...mendedSources(mendable.flatMap(({ mend }) => mend ?? [])),
      ...(mendable.some(({ mend }) => !mend) ? [mendedMap(manifest, pantry, home!)] : []),
    ],
  };
}

function mendedSources(mends: Mend[]): Rewrite[] {
  return [...groupIntoMap(mends, ({ source }) => source.file)].map(([file, inFile]) => {
    const document = new Document(file);
    const edits = inFile.flatMap(({ request, links }) =>
      links.flatMap((link) =>
        editsFor(link, readRequest({ ...link, request }, file)!.name, document),
      ),
    );
    return document.rewrite(edits);
  });
}

function mendedMap(file: string, pantry: Pantry, home: PantryHome): Rewrite {
  const before = fs.readFileSync(file);
  return { file, before, after: withExports(before, planExports(pantry, home).map, home.folder) };
}
