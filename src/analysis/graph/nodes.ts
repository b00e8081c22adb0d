import path from 'node:path';
import memoize from 'lodash/memoize';
import {
  enclosingPackage,
  packageOfRoot,
  type PackageRoot,
} from '../../core/declarations/manifest';
import { pantryLocationOf, type PantryLocation } from '../../core/discovery/location';
import { contains, realPath, segmentsBetween, upwardFrom } from '../../fs/disk';
import { memoized } from '../../fs/memo';
import type { Task } from '../../async/task';
import type { Ingredient } from '../../core/model/ingredient';
import { ingredientPathOf } from '../../core/model/ingredient-path';
import type { Pantry } from '../../core/model/pantry';
import type { Settings } from '../../core/resolution/config';
import { rootOf } from '../../core/resolution/find-pantry';
import { lookUp } from '../../core/resolution/lookup';
import type { Listings } from './listings';

/** An ingredient in the graph. */
export interface IngredientNode {
  /** Its ingredient path. */
  id: string;
  ingredient: Ingredient;
  /** The real path of its folder. */
  folder: string;
  /** Whether it is in the pantry under study, not one that is only reached. */
  isOwn: boolean;
  /** The package of its pantry. */
  packageRoot: PackageRoot | undefined;
}

/** The ingredients met so far, and which of them a file belongs to. */
export class Members {
  readonly #byIngredient = new Map<Ingredient, IngredientNode>();
  readonly #byName = new Map<string, IngredientNode>();
  readonly #byFolder = new Map<string, IngredientNode>();
  readonly #pantryByRoot = new Map<string, Pantry | PantryLocation>();
  readonly #packageRootOf = memoize((root: string) => packageOfRoot(root, this.settings.memo));

  constructor(
    private readonly ownPantry: Pantry,
    private readonly listings: Listings,
    private readonly settings: Settings,
  ) {}

  admit(ingredient: Ingredient, pantry: Pantry | PantryLocation): IngredientNode {
    return this.#byIngredient.get(ingredient) ?? this.#admit(ingredient, pantry);
  }

  #admit(ingredient: Ingredient, pantry: Pantry | PantryLocation): IngredientNode {
    const id = ingredientPathOf(ingredient);
    // Two versions of a pantry share their ingredient paths.
    const key = `${id}\0${ingredient.path}`;
    let member = this.#byName.get(key);
    if (!member) {
      const folder = this.listings.open(ingredient.path);
      const packageRoot = this.#packageRootOf(rootOf(pantry));
      member = { id, ingredient, folder, isOwn: pantry === this.ownPantry, packageRoot };
      this.#byName.set(key, member);
      if (!this.#byFolder.has(folder)) this.#byFolder.set(folder, member);
      const root = memoized(this.settings.memo, realPath, rootOf(pantry));
      if (!this.#pantryByRoot.has(root)) this.#pantryByRoot.set(root, pantry);
    }
    this.#byIngredient.set(ingredient, member);
    return member;
  }

  /** The ingredient whose folder holds `file`, a real path. */
  *ownerOf(file: string): Task<IngredientNode | undefined> {
    for (const folder of upwardFrom(path.dirname(file))) {
      const member = this.#byFolder.get(folder);
      if (member) return member;
      if (path.basename(folder) === 'node_modules') break;
      const pantry = this.#pantryByRoot.get(folder);
      if (pantry) return yield* this.#ownerIn(pantry, folder, file);
    }
    const home = enclosingPackage(path.dirname(file), this.settings.memo);
    if (!home) return undefined;
    const place = pantryLocationOf(home.name, home.folder, this.settings.memo);
    return contains(place.root, file) ? yield* this.#ownerIn(place, place.root, file) : undefined;
  }

  *#ownerIn(
    pantry: Pantry | PantryLocation,
    root: string,
    file: string,
  ): Task<IngredientNode | undefined> {
    const match = yield* lookUp(pantry, segmentsBetween(root, file), this.settings.tests);
    return match && this.admit(match.ingredient, pantry);
  }
}

/** A real path, spelt as the caller spelt the pantry's own. */
export function asGiven(file: string, owner: IngredientNode | undefined): string {
  return owner?.isOwn && contains(owner.folder, file)
    ? owner.ingredient.path + file.slice(owner.folder.length)
    : file;
}
