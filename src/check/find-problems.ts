import path from 'node:path';
import { declaredCheck } from '../declarations/declarations';
import { graphOf, type Graph } from '../graph/graph';
import type { SourceFile } from '../graph/link';
import type { Survey } from '../graph/survey';
import { walk } from '../discovery/walk';
import { contains, realPath, segmentsBetween } from '../io/disk';
import type { Task } from '../io/task';
import { TimeSlice } from '../io/time-slice';
import { byPlace, byText } from '../model/order';
import { cycles, missingStyles, undeclaredPantries } from './composition-rules';
import { declarationProblems } from './declaration-rules';
import { fileChecker } from './file-rules';
import { folderChecker, misnamedMarkers, pantryProblems } from './folder-rules';
import type { Diagnosis } from './mends';
import { referenceChecker } from './reference-rules';

export interface FindOptions {
  graph?: Graph;
  /** Rules to leave out, besides those that the pantry's `check.ignore` names. */
  ignore?: readonly string[];
}

/** Applies every rule. A problem that has one sure mend carries it. */
export function* findProblems(
  survey: Survey,
  { graph = graphOf(survey), ignore = [] }: FindOptions = {},
): Task<Diagnosis[]> {
  const { pantry, home } = survey;
  const declared = declaredCheck(home);
  const isOwn = ownershipTest(realPath(home?.folder ?? pantry.path));
  const slice = new TimeSlice();
  const found: Diagnosis[][] = [pantryProblems(pantry, home), cycles(survey, graph)];
  if (home) found.push(undeclaredPantries(survey, home, isOwn), declarationProblems(survey, home));

  for (const group of (yield* walk(pantry.path, () => null)).groups) {
    found.push(misnamedMarkers(pantry, group));
    yield* slice.pauseIfSpent();
  }
  const fileProblems = fileChecker(survey);
  const referenceProblems = referenceChecker(survey, declared.external);
  for (const source of survey.sources.values()) {
    if (isOwn(source)) found.push(fileProblems(source), yield* referenceProblems(source));
    yield* slice.pauseIfSpent();
  }
  const folderProblems = folderChecker(survey);
  const styleProblems = missingStyles(survey);
  for (const member of survey.ownMembers) {
    const inFolder = folderProblems(member);
    const hasMisnamedSass = inFolder.some(({ file }) => /^\.s[ac]ss$/i.test(path.extname(file)));
    found.push(inFolder, hasMisnamedSass ? [] : styleProblems(member));
    yield* slice.pauseIfSpent();
  }
  const ignored = new Set([...ignore, ...declared.ignore]);
  return found
    .flat()
    .filter(({ rule }) => !ignored.has(rule))
    .sort((a, b) => byPlace(a, b) || byText(a.rule, b.rule));
}

/** Another package's faults are for its own check to report. */
function ownershipTest(folder: string): (source: SourceFile) => boolean {
  return ({ file, owner }) =>
    owner?.isOwn ??
    (contains(folder, file) && !segmentsBetween(folder, file).includes('node_modules'));
}
