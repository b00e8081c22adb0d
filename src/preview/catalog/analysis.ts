import { findProblems, withoutFix } from '../../analysis/check/find-problems';
import type { Problem } from '../../analysis/check/rules';
import { moduleGraphFrom, type ModuleGraph, type Use } from '../../analysis/graph/module-graph';
import { SourceLoader } from '../../analysis/graph/source-loader';
import { ParameterFinder, type TemplateInterface } from '../../analysis/parameters';
import { runAsync, type Task } from '../../async/task';
import { nextTurn } from '../../async/timers';
import { declaredCheck, unlessInvalid } from '../../core/declarations/declarations';
import { MANIFEST } from '../../core/declarations/manifest';
import { loadPantry } from '../../core/discovery/load-pantry';
import { openPantry } from '../../core/discovery/location';
import { groupIntoMap } from '../../core/model/collections';
import type { Ingredient } from '../../core/model/ingredient';
import { ingredientPathOf } from '../../core/model/ingredient-path';
import type { Pantry } from '../../core/model/pantry';
import { ancestorsOf, childPath, pathIn } from '../../fs/disk';
import type { FileWatcher } from '../render/build-cache';
import type { ResolvedOptions } from '../render/options';
import { ChangeTracker } from './change-tracker';

/** What the module graph and `roux check` say about the pantry at one moment. */
export interface Analysis {
  pantry: Pantry;
  parametersOf(ingredient: Ingredient): TemplateInterface;
  /** It costs the same in a pantry of any size. `uses` and `usedBy` are ingredient paths. */
  reportOn(ingredient: Ingredient): { uses: string[]; usedBy: string[]; problems: Problem[] };
}

/**
 * Loads the pantry, builds its module graph and runs `check`, and caches the results. After an edit
 * only that file is parsed again. After a file is added or removed, all imports are resolved again.
 */
export class PantryAnalyzer {
  readonly #changes: ChangeTracker | undefined;
  #pantry: Pantry | undefined;
  #loader: SourceLoader | undefined;
  #analysis: Analysis | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  /** @param watcher Without one, as in a static build, no file is expected to change. */
  constructor(
    private readonly options: ResolvedOptions,
    watcher?: FileWatcher,
  ) {
    this.#changes = watcher && new ChangeTracker(watcher);
  }

  /** The ingredients alone, which is all that the home page and the sidebar need. */
  pantry(): Promise<Pantry> {
    return this.#enqueue(() => this.#loadPantry());
  }

  analysis(): Promise<Analysis> {
    return this.#enqueue(() => this.#analyze());
  }

  /** Runs one job at a time, each after dropping what is out of date. */
  #enqueue<T>(job: () => Task<T>): Promise<T> {
    const result = this.#queue.then(async () => {
      // The watcher's event for an earlier edit may still be waiting in the event loop.
      await nextTurn();
      try {
        this.#applyChanges();
        return await runAsync(job());
      } catch (error) {
        this.#reset();
        throw error;
      }
    });
    this.#queue = result.catch(() => {});
    return result;
  }

  #applyChanges(): void {
    if (!this.#changes) return;
    const { files, affectResolution } = this.#changes.takeChanges();
    if (affectResolution) this.#reset();
    for (const file of files) {
      this.#loader?.forget(file);
      this.#analysis = undefined;
    }
  }

  #reset(): void {
    this.#changes?.reset();
    this.#pantry = this.#loader = this.#analysis = undefined;
  }

  *#loadPantry(): Task<Pantry> {
    if (this.#pantry) return this.#pantry;
    const { name, folder, settings } = this.options;
    const start = Date.now();
    const trackFolder = (each: string): void =>
      this.#changes?.trackResolution('folder', each, start);
    this.#changes?.trackResolution('config', childPath(folder, MANIFEST), start);
    const location = openPantry(name, folder);
    const pantry = yield* loadPantry(location, settings.predicates, (group) =>
      trackFolder(pathIn(location.root, group)),
    );
    for (const ingredient of Object.values(pantry.ingredients)) trackFolder(ingredient.path);
    return (this.#pantry = pantry);
  }

  *#analyze(): Task<Analysis> {
    if (this.#analysis) return this.#analysis;
    const pantry = yield* this.#loadPantry();
    const start = Date.now();
    this.#loader ??= new SourceLoader(pantry, this.options.settings, {
      cachedRead: this.#changes?.read,
    });
    const graph = yield* moduleGraphFrom(this.#loader);
    if (this.#changes) {
      const { folders, configs } = this.#loader.takeResolutionInputs();
      for (const each of folders) this.#changes.trackResolution('folder', each, start);
      for (const each of configs) this.#changes.trackResolution('config', each, start);
    }
    const problems = yield* findProblems(graph, {
      checkSettings:
        unlessInvalid(() => declaredCheck(graph.packageRoot)) ?? declaredCheck(undefined),
      // This rule is about the package, not a page, and would walk every folder after each edit.
      ignore: ['unpublished-file'],
    });
    return (this.#analysis = toAnalysis(graph, problems.map(withoutFix)));
  }
}

function toAnalysis(graph: ModuleGraph, problems: Problem[]): Analysis {
  const { pantry, uses } = graph;
  const finder = new ParameterFinder(graph);
  // What only a preview loads is not a dependency.
  const counted = uses.filter(
    ({ phase, user, used }) => phase !== 'preview' && user.id !== used.id,
  );
  const byUser = groupIntoMap(counted, ({ user }) => user.id);
  const byUsed = groupIntoMap(counted, ({ used }) => used.id);
  const namesIn = (found: Use[] | undefined, end: 'user' | 'used'): string[] =>
    [...new Set(found?.map((use) => use[end].id))].sort();
  const folders = new Set(Object.values(pantry.ingredients).map((each) => each.path));
  const problemsIn = groupIntoMap(problems, ({ file }) =>
    [...ancestorsOf(file)].find((folder) => folders.has(folder)),
  );
  return {
    pantry,
    parametersOf: (ingredient) => finder.parametersOf(ingredient),
    reportOn: (ingredient) => ({
      uses: namesIn(byUser.get(ingredientPathOf(ingredient)), 'used'),
      usedBy: namesIn(byUsed.get(ingredientPathOf(ingredient)), 'user'),
      problems: problemsIn.get(ingredient.path) ?? [],
    }),
  };
}
