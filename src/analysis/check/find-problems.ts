import path from 'node:path';
import { declaredCheck, type CheckSettings } from '../../core/declarations/declarations';
import { walk } from '../../core/discovery/load-pantry';
import type { SourceFile } from '../graph/link';
import type { ModuleGraph } from '../graph/module-graph';
import { contains, realPath, segmentsBetween } from '../../fs/disk';
import type { Task } from '../../async/task';
import { TimeSlice } from '../../async/task';
import { byLocation, byText } from '../../core/model/collections';
import { cycles, missingStyles, undeclaredPantries } from './composition-rules';
import { declarationProblems } from './declaration-rules';
import { entryPointChecker } from './entry-point-rules';
import { docsProblems, fileChecker } from './file-rules';
import { caseCollisions, folderProblems, misnamedMarkers, pantryProblems } from './folder-rules';
import { loadingOf } from './loading';
import type { FixableProblem } from './fixes';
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
  survey: ModuleGraph,
  { declared = declaredCheck(survey.packageRoot), ignore = [] }: FindOptions = {},
): Task<FixableProblem[]> {
  const { pantry, packageRoot } = survey;
  const isOwn = ownershipTest(realPath(packageRoot?.folder ?? pantry.path));
  const ignored = new Set([...ignore, ...declared.ignore]);
  const slice = new TimeSlice();
  const found: FixableProblem[][] = [yield* layoutProblems(survey, declared), cycles(survey)];
  if (packageRoot) found.push(undeclaredPantries(survey, packageRoot, isOwn));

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
  for (const member of survey.ownNodes) {
    const inFolder = entryPointProblems(member);
    const hasMisnamedSass = inFolder.some(({ file }) => /^\.s[ac]ss$/i.test(path.extname(file)));
    found.push(
      docsProblems(member, survey),
      inFolder,
      hasMisnamedSass ? [] : styleProblems(member),
    );
    yield* slice.pauseIfSpent();
  }
  if (packageRoot && !ignored.has('unpublished-file'))
    found.push(yield* unpublishedFiles(survey, packageRoot));
  return found
    .flat()
    .filter(({ rule }) => !ignored.has(rule))
    .sort((a, b) => byLocation(a, b) || byText(a.rule, b.rule));
}

/** These do not depend on what any source says, so they hold for as long as the memo does. */
function* layoutProblems(survey: ModuleGraph, declared: CheckSettings): Task<Problem[]> {
  const { pantry, packageRoot, memo } = survey;
  const known = memo.tableOf<Problem[]>(layoutProblems);
  if (known.has(pantry.path)) return known.get(pantry.path)!;
  const slice = new TimeSlice();
  const found = [pantryProblems(pantry, packageRoot), caseCollisions(pantry)];
  if (packageRoot) found.push(declarationProblems(survey, packageRoot, declared));
  for (const group of (yield* walk(pantry.path, () => null)).groups) {
    found.push(misnamedMarkers(pantry, group));
    yield* slice.pauseIfSpent();
  }
  for (const member of survey.ownNodes) {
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
