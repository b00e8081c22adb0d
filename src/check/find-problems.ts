import path from 'node:path';
import { packageOfRoot } from '../declarations/manifest';
import { walk } from '../discovery/walk';
import { graphOf } from '../graph/graph';
import type { SourceFile } from '../graph/link';
import type { Survey } from '../graph/survey';
import { contains, realPath, segmentsBetween } from '../io/disk';
import type { Task } from '../io/task';
import { TimeSlice } from '../io/time-slice';
import { byPlace, byText } from '../model/order';
import { cycles, missingStyles, undeclaredPantries } from './composition-rules';
import { folderProblems, misnamedMarkers, pantryProblems } from './folder-rules';
import { sourceChecker } from './reference-rules';
import type { Problem } from './rules';

/** Applies every rule. */
export function* findProblems(survey: Survey, graph = graphOf(survey)): Task<Problem[]> {
  const { pantry } = survey;
  const home = packageOfRoot(pantry.path, survey.memo);
  const isOwn = ownershipTest(realPath(home?.folder ?? pantry.path));
  const slice = new TimeSlice();
  const found = [pantryProblems(pantry, home), cycles(survey, graph)];
  if (home) found.push(undeclaredPantries(survey, home, isOwn));

  for (const group of (yield* walk(pantry.path, () => null)).groups) {
    found.push(misnamedMarkers(pantry, group));
    yield* slice.pauseIfSpent();
  }
  const sourceProblems = sourceChecker(survey, home);
  for (const source of survey.sources.values()) {
    if (isOwn(source)) found.push(sourceProblems(source));
    yield* slice.pauseIfSpent();
  }
  const styleProblems = missingStyles(survey);
  for (const member of survey.ownMembers) {
    const inFolder = folderProblems(member, survey);
    const hasMisnamedSass = inFolder.some(
      ({ file }) => path.extname(file).toLowerCase() === '.scss',
    );
    found.push(inFolder, hasMisnamedSass ? [] : styleProblems(member));
    yield* slice.pauseIfSpent();
  }
  return found.flat().sort((a, b) => byPlace(a, b) || byText(a.rule, b.rule));
}

/** Another package's faults are for its own check to report. */
function ownershipTest(folder: string): (source: SourceFile) => boolean {
  return ({ file, owner }) =>
    owner?.isOwn ??
    (contains(folder, file) && !segmentsBetween(folder, file).includes('node_modules'));
}
