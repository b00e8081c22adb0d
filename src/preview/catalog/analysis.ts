import path from 'node:path';
import { findProblems } from '../../check/find-problems';
import type { Problem } from '../../check/rules';
import { MANIFEST } from '../../declarations/manifest';
import { loadPantry } from '../../discovery/load-pantry';
import { folderOf, openPantry } from '../../discovery/place';
import { graphOf } from '../../graph/graph';
import { survey } from '../../graph/survey';
import { childPath, upwardFrom } from '../../io/disk';
import { runAsync, type Task } from '../../io/task';
import { MARKER } from '../../model/entry-points';
import type { Ingredient } from '../../model/ingredient';
import { ingredientPathOf } from '../../model/ingredient-path';
import type { Pantry } from '../../model/pantry';
import type { Project } from '../project';
import type { Outputs, Track } from '../render/outputs';

/** An owner of outputs that no ingredient can share a name with. */
const WHOLE_PANTRY = '/';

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

/** Keeps the walk and the analysis of a pantry for as long as they hold. */
export class Analyst {
  constructor(
    private readonly project: Project,
    private readonly outputs: Outputs,
  ) {}

  /** The walk alone, which the index and the sidebar share with the analysis. */
  async pantry(): Promise<Pantry> {
    return (await this.#walk()).pantry;
  }

  analysis(): Promise<Analysis> {
    return this.outputs.get(WHOLE_PANTRY, 'analysis', async (track) => {
      const { pantry, inputs } = await this.#walk();
      inputs.forEach(track);
      return runAsync(this.#analyze(pantry, track));
    });
  }

  #walk(): Promise<{ pantry: Pantry; inputs: string[] }> {
    return this.outputs.get(WHOLE_PANTRY, 'pantry', async (track) => {
      const inputs: string[] = [];
      const pantry = await runAsync(this.#load((input) => (inputs.push(input), track(input))));
      return { pantry, inputs };
    });
  }

  *#load(track: Track): Task<Pantry> {
    const { name, folder, settings } = this.project;
    track(childPath(folder, MANIFEST));
    const place = openPantry(name, folder);
    const pantry = yield* loadPantry(place, settings.tests, (group) =>
      track(folderOf(place.root, group)),
    );
    for (const ingredient of Object.values(pantry.ingredients)) {
      track(ingredient.path);
      track(childPath(ingredient.path, MARKER));
    }
    return pantry;
  }

  *#analyze(pantry: Pantry, track: Track): Task<Analysis> {
    const surveyed = yield* survey(pantry, this.project.settings);
    for (const { file, links } of surveyed.sources.values()) {
      track(file);
      for (const { miss, target } of links) {
        if (miss) track(path.dirname(miss.base));
        if (target) track(target.folder);
      }
    }
    const graph = graphOf(surveyed);
    const problemsIn = new Map<string, Problem[]>(
      Object.values(pantry.ingredients).map((ingredient) => [ingredient.path, []]),
    );
    for (const problem of yield* findProblems(surveyed, { graph })) {
      for (const folder of upwardFrom(problem.file)) problemsIn.get(folder)?.push(problem);
    }
    return {
      pantry,
      factsOf: (ingredient) => ({
        uses: graph.dependenciesOf(ingredientPathOf(ingredient)),
        usedBy: graph.dependentsOf(ingredientPathOf(ingredient)),
        problems: problemsIn.get(ingredient.path) ?? [],
      }),
    };
  }
}
