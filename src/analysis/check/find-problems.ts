// Runs every check on a module graph. rules.ts lists the rules, and the functions in the `*-rules.ts`
// files report them. Call a new one from `checkSource` if it checks a file, from `checkIngredient` if
// it checks an ingredient, or from `checkPantry` if it checks the whole pantry.

import path from 'node:path';
import type { Task } from '../../async/task';
import { declaredCheck, type CheckSettings } from '../../core/declarations/declarations';
import { walk } from '../../core/discovery/load-pantry';
import { compareLocations, compareStrings } from '../../core/model/collections';
import type { SourceFile } from '../graph/link';
import type { ModuleGraph } from '../graph/module-graph';
import type { IngredientNode } from '../graph/nodes';
import { cycles, missingStyles, undeclaredPantries } from './composition-rules';
import { CheckContext, type FixableProblem } from './context';
import { declarationProblems } from './declaration-rules';
import { docsProblems, fileProblems } from './file-rules';
import * as layout from './layout-rules';
import { unknownParameters } from './parameter-rules';
import { unpublishedFiles } from './publishing-rules';
import { referenceProblems } from './reference-rules';
import type { Problem } from './rules';

interface FindOptions {
  /** Replaces the pantry's own `roux.check`. */
  checkSettings?: CheckSettings;
  /** Rules to leave out, besides those that the pantry's `check.ignore` names. */
  ignore?: readonly string[];
}

export function* findProblems(
  graph: ModuleGraph,
  { checkSettings = declaredCheck(graph.packageRoot), ignore = [] }: FindOptions,
): Task<FixableProblem[]> {
  const context = new CheckContext(graph, checkSettings);
  const ignored = new Set([...ignore, ...checkSettings.ignore]);
  const problems = [
    ...(yield* checkEach(graph.sources.values(), checkSource, context)),
    ...(graph.isApplication ? [] : yield* checkPantry(context, ignored)),
  ];
  return problems
    .filter(({ rule }) => !ignored.has(rule))
    .sort((a, b) => compareLocations(a, b) || compareStrings(a.rule, b.rule));
}

function* checkPantry(context: CheckContext, ignored: Set<string>): Task<FixableProblem[]> {
  return [
    ...(yield* checkStructure(context)),
    ...cycles(context),
    ...undeclaredPantries(context),
    ...(yield* checkEach(context.graph.ownNodes, checkIngredient, context)),
    ...(ignored.has('unpublished-file') ? [] : yield* unpublishedFiles(context)),
  ];
}

export function withoutFix(problem: FixableProblem): Problem {
  const { rule, severity, message, file, line, column } = problem;
  return { rule, severity, message, file, line, column };
}

/** Only for checks that read no source: the catalog keeps this result after a file is edited. */
function* checkStructure(context: CheckContext): Task<Problem[]> {
  const { pantry, ownNodes, memo } = context.graph;
  const cache = memo.tableOf<Problem[]>(checkStructure);
  if (!cache.has(pantry.path)) {
    const { groups } = yield* walk(pantry.path, () => null);
    cache.set(pantry.path, [
      ...layout.pantryProblems(context),
      ...layout.caseCollisions(context),
      ...declarationProblems(context),
      ...(yield* checkEach(groups, layout.misnamedIngredientFiles, context)),
      ...(yield* checkEach(groups, layout.missingIngredientFile, context)),
      ...(yield* checkEach(ownNodes, layout.invalidName, context)),
      ...(yield* checkEach(ownNodes, layout.nestedIngredients, context)),
    ]);
  }
  return cache.get(pantry.path)!;
}

function checkSource(source: SourceFile, context: CheckContext): FixableProblem[] {
  if (!context.isOwn(source)) return [];
  const problems = [
    ...fileProblems(source, context),
    ...referenceProblems(source, context),
    ...unknownParameters(source, context),
  ];
  return problems.length > 0 && context.isReachable(source) ? problems : [];
}

function checkIngredient(node: IngredientNode, context: CheckContext): Problem[] {
  const misnamed = layout.misnamedEntryPoints(node, context);
  // A misnamed style sheet may load the styles that seem to be missing.
  const hasMisnamedSass = misnamed.some(({ file }) => /^\.s[ac]ss$/i.test(path.extname(file)));
  const unstyled = hasMisnamedSass ? [] : missingStyles(node, context);
  return [...docsProblems(node, context), ...misnamed, ...unstyled];
}

/** Applies a rule to each subject, without blocking the event loop. */
function* checkEach<Subject>(
  subjects: Iterable<Subject>,
  rule: (subject: Subject, context: CheckContext) => FixableProblem[],
  context: CheckContext,
): Task<FixableProblem[]> {
  const found: FixableProblem[][] = [];
  for (const subject of subjects) {
    found.push(rule(subject, context));
    yield* context.slice.pauseIfSpent();
  }
  return found.flat();
}
