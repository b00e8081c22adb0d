import path from 'node:path';
import { declaredCheck, type CheckSettings } from '../declarations/declarations';
import { walk } from '../discovery/walk';
import type { SourceFile } from '../graph/link';
import type { Survey } from '../graph/survey';
import { contains, realPath, segmentsBetween } from '../io/disk';
import type { Task } from '../io/task';
import { TimeSlice } from '../io/time-slice';
import { byPlace, byText } from '../model/order';
import { cycles, missingStyles, undeclaredPantries } from './composition-rules';
import { declarationProblems } from './declaration-rules';
import { entryPointChecker } from './entry-point-rules';
import { docsProblems, fileChecker } from './file-rules';
import { caseCollisions, folderProblems, misnamedMarkers, pantryProblems } from './folder-rules';
import { loadingOf } from './loading';
import type { Diagnosis } from './mends';
import { unpublishedFiles } from './publishing-rules';
import { referenceChecker } from './reference-rules';
import type { Problem } from './rules';

export interface FindOptions {
  /** In place of the pantry's own `roux.check`. */
  declared?: CheckSettings;
  /** Rules to leave out, besides those that the pantry's `check.ignore` names. */
  ignore?: readonly string[];
}

/** Applies every rule. A problem that has one sure mend carries it. */
export function* findProblems(
  survey: Survey,
  { declared = declaredCheck(survey.home), ignore = [] }: FindOptions = {},
): Task<Diagnosis[]> {
  const { pantry, home } = survey;
  const isOwn = ownershipTest(realPath(home?.folder ?? pantry.path));
  const ignored = new Set([...ignore, ...declared.ignore]);
  const slice = new TimeSlice();
  const found: Diagnosis[][] = [yield* layoutProblems(survey, declared), cycles(survey)];
  if (home) found.push(undeclaredPantries(survey, home, isOwn));

  const loading = loadingOf(survey);
  const fileProblems = fileChecker(survey, loading);
  const referenceProblems = referenceChecker(survey, loading, declared.external);
  for (const source of survey.sources.values()) {
    if (!isOwn(source)) continue;
    const problems = fileProblems(source).concat(yield* referenceProblems(source));
    if (problems.length > 0 && loading.isLoaded(source)) found.push(problems);
    yield* slice.pauseIfSpent();
  }
  const entryPointProblems = entryPointChecker(survey);
  const styleProblems = missingStyles(survey);
  for (const member of survey.ownMembers) {
    const inFolder = entryPointProblems(member);
    const hasMisnamedSass = inFolder.some(({ file }) => /^\.s[ac]ss$/i.test(path.extname(file)));
    found.push(
      docsProblems(member, survey),
      inFolder,
      hasMisnamedSass ? [] : styleProblems(member),
    );
    yield* slice.pauseIfSpent();
  }
  if (home && !ignored.has('unpublished-file')) found.push(yield* unpublishedFiles(survey, home));
  return found
    .flat()
    .filter(({ rule }) => !ignored.has(rule))
    .sort((a, b) => byPlace(a, b) || byText(a.rule, b.rule));
}

/** These do not depend on what any source says, so they hold for as long as the memo does. */
function* layoutProblems(survey: Survey, declared: CheckSettings): Task<Problem[]> {
  const { pantry, home, memo } = survey;
  const known = memo.tableOf<Problem[]>(layoutProblems);
  if (known.has(pantry.path)) return known.get(pantry.path)!;
  const slice = new TimeSlice();
  const found = [pantryProblems(pantry, home), caseCollisions(pantry)];
  if (home) found.push(declarationProblems(survey, home, declared));
  for (const group of (yield* walk(pantry.path, () => null)).groups) {
    found.push(misnamedMarkers(pantry, group));
    yield* slice.pauseIfSpent();
  }
  for (const member of survey.ownMembers) {
    found.push(folderProblems(member, memo));
    yield* slice.pauseIfSpent();
  }
  known.set(pantry.path, found.flat());
  return known.get(pantry.path)!;
}

/** Another package's faults are for its own check to report. */
function ownershipTest(folder: string): (source: SourceFile) => boolean {
  return ({ file, owner }) =>
    owner?.isOwn ??
    (contains(folder, file) && !segmentsBetween(folder, file).includes('node_modules'));
}
