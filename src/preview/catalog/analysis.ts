import path from 'node:path';
import { findProblems } from '../../analysis/check/find-problems';
import { withoutFix } from '../../analysis/check/fixes';
import type { Problem } from '../../analysis/check/rules';
import { declaredCheck, type CheckSettings } from '../../core/declarations/declarations';
import { MANIFEST, type PackageRoot } from '../../core/declarations/manifest';
import { loadPantry } from '../../core/discovery/load-pantry';
import { folderOf, openPantry } from '../../core/discovery/location';
import { allLinksOf, type SourceFile } from '../../analysis/graph/link';
import { Sources } from '../../analysis/graph/sources';
import { surveyOf, type ModuleGraph, type Use } from '../../analysis/graph/module-graph';
import { childPath, contains, isFolder, realPath, upwardFrom } from '../../fs/disk';
import { runAsync, type Task } from '../../async/task';
import { nextTurn } from '../../async/timers';
import { InvalidPantryError } from '../../core/model/errors';
import type { Ingredient } from '../../core/model/ingredient';
import { ingredientPathOf } from '../../core/model/ingredient-path';
import type { Pantry } from '../../core/model/pantry';
import { groupIntoMap } from '../../core/model/collections';
import type { Project } from '../render/project';
import type { Outputs } from '../render/outputs';
import { Inputs } from './analysis-inputs';

/** What the whole pantry has to say about one ingredient. */
export interface Facts {
  /** Ingredient paths. */
  uses: string[];
  usedBy: string[];
  problems: Problem[];
}

/** The pantry as it stood at one moment. Asking it costs the same in a pantry of any size. */
export interface Analysis {
  pantry: Pantry;
  factsOf(ingredient: Ingredient): Facts;
}

/**
 * Keeps the walk and the analysis of a pantry for as long as they hold. An edit has its own file
 * read again, and no other; a file that comes or goes has the names followed again, too.
 */
export class Analyst {
  readonly #inputs: Inputs;
  #pantry: Pantry | undefined;
  #sources: Sources | undefined;
  #analysis: Analysis | undefined;
  /** The files whose surroundings are among the inputs. */
  readonly #noted = new WeakSet<SourceFile>();
  #lastTurn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly project: Project,
    outputs: Outputs,
  ) {
    this.#inputs = new Inputs(outputs);
  }

  /** The walk alone, which the index and the sidebar share with the analysis. */
  pantry(): Promise<Pantry> {
    return this.#inTurn(() => this.#walk());
  }

  analysis(): Promise<Analysis> {
    return this.#inTurn(() => this.#analyze());
  }

  #inTurn<T>(work: () => Task<T>): Promise<T> {
    const turn = this.#lastTurn.then(async () => {
      // The news of an edit may be waiting behind the request that it came before.
      await nextTurn();
      try {
        this.#catchUp();
        return await runAsync(work());
      } catch (error) {
        this.#startAgain();
        throw error;
      }
    });
    this.#lastTurn = turn.catch(() => {});
    return turn;
  }

  #catchUp(): void {
    const { files, hasLayoutChanged } = this.#inputs.takeChanges();
    if (hasLayoutChanged) this.#startAgain();
    for (const file of files) {
      this.#sources?.forget(file);
      this.#analysis = undefined;
    }
  }

  #startAgain(): void {
    this.#inputs.forgetPaths();
    this.#pantry = this.#sources = this.#analysis = undefined;
  }

  *#walk(): Task<Pantry> {
    if (this.#pantry) return this.#pantry;
    const { name, folder, settings } = this.project;
    const start = Date.now();
    const noteFolder = (each: string): void => this.#inputs.noteLayout('listing', each, start);
    this.#inputs.noteLayout('settings', childPath(folder, MANIFEST), start);
    const place = openPantry(name, folder);
    const pantry = yield* loadPantry(place, settings.tests, (group) =>
      noteFolder(folderOf(place.root, group)),
    );
    for (const ingredient of Object.values(pantry.ingredients)) noteFolder(ingredient.path);
    return (this.#pantry = pantry);
  }

  *#analyze(): Task<Analysis> {
    if (this.#analysis) return this.#analysis;
    const pantry = yield* this.#walk();
    const start = Date.now();
    this.#sources ??= new Sources(pantry, this.project.settings, this.#inputs.keep);
    const survey = yield* surveyOf(this.#sources);
    this.#noteLayout(survey, start);
    const problems = yield* findProblems(survey, {
      declared: checkSettingsOf(survey.packageRoot),
      // It is about the package, not about a page, and would walk every folder after each edit.
      ignore: ['unpublished-file'],
    });
    return (this.#analysis = analysisOf(survey, problems.map(withoutFix)));
  }

  /** Notes where names were looked for. */
  #noteLayout({ sources, linker, startingPoints, packageRoot }: ModuleGraph, start: number): void {
    const { listings } = linker.finder;
    const own = realPath(this.project.folder);
    const folders = new Set(
      startingPoints.declaredIn(packageRoot).map(({ file }) => path.dirname(file)),
    );
    for (const source of sources.values()) {
      if (this.#noted.has(source)) continue;
      this.#noted.add(source);
      folders.add(path.dirname(source.file));
      for (const { file, miss, target, consulted = [] } of allLinksOf(source)) {
        for (const each of [file, miss?.base]) if (each) folders.add(path.dirname(each));
        if (target) folders.add(target.folder);
        for (const each of consulted) {
          const isSettings = each !== file && each.endsWith('.json') && listings.isFile(each);
          if (isSettings) this.#inputs.noteLayout('settings', each, start);
        }
      }
    }
    // A resolver looks into every folder up to the disk's root, and those change all the time.
    for (const folder of listings.takeNewFolders()) {
      if (contains(own, folder) || (!contains(folder, own) && isFolder(folder)))
        folders.add(folder);
    }
    for (const folder of folders) this.#inputs.noteLayout('listing', folder, start);
  }
}

/** A fault in `roux.check` is for the checker to report. The catalog does without. */
function checkSettingsOf(home: PackageRoot | undefined): CheckSettings {
  try {
    return declaredCheck(home);
  } catch (error) {
    if (error instanceof InvalidPantryError) return declaredCheck(undefined);
    throw error;
  }
}

function analysisOf({ pantry, uses }: ModuleGraph, problems: Problem[]): Analysis {
  const counted = uses.filter(
    ({ stage, user, used }) => stage !== 'preview' && user.id !== used.id,
  );
  const byUser = groupIntoMap(counted, ({ user }) => user.id);
  const byUsed = groupIntoMap(counted, ({ used }) => used.id);
  const namesIn = (found: Use[] | undefined, end: 'user' | 'used'): string[] =>
    [...new Set(found?.map((use) => use[end].id))].sort();
  const folders = new Set(Object.values(pantry.ingredients).map((each) => each.path));
  const problemsIn = groupIntoMap(problems, ({ file }) =>
    [...upwardFrom(file)].find((folder) => folders.has(folder)),
  );
  return {
    pantry,
    factsOf: (ingredient) => ({
      uses: namesIn(byUser.get(ingredientPathOf(ingredient)), 'used'),
      usedBy: namesIn(byUsed.get(ingredientPathOf(ingredient)), 'user'),
      problems: problemsIn.get(ingredient.path) ?? [],
    }),
  };
}
