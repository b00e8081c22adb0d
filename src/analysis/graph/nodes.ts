import path from 'node:path';
import memoize from 'lodash/memoize';
import type { Task } from '../../async/task';
import {
  enclosingPackage,
  packageOfRoot,
  type PackageRoot,
} from '../../core/declarations/manifest';
import { pantryLocationOf, type PantryLocation } from '../../core/discovery/location';
import type { Ingredient } from '../../core/model/ingredient';
import { ingredientPathOf } from '../../core/model/ingredient-path';
import type { Pantry } from '../../core/model/pantry';
import type { Settings } from '../../core/resolution/config';
import { rootOf } from '../../core/resolution/find-pantry';
import { lookUp } from '../../core/resolution/lookup';
import { ancestorsOf, contains, realPath, segmentsBetween } from '../../fs/disk';
import type { Listings } from '../../fs/listings';
import { memoized, memoizedRealPath } from '../../fs/memo';

/** An ingredient in the graph. */
export interface IngredientNode {
  /** Its ingredient path. */
  id: string;
  ingredient: Ingredient;
  /** The real path of its folder. */
  folder: string;
  /** Whether it is in the pantry being analyzed, and not in one that this pantry uses. */
  isOwn: boolean;
  /** The package of its pantry. */
  packageRoot: PackageRoot | undefined;
}

/** The ingredients found so far, and which of them a file belongs to. */
export class IngredientNodes {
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

  /** Adds the node if it is new. */
  nodeOf(ingredient: Ingredient, pantry: Pantry | PantryLocation): IngredientNode {
    return this.#byIngredient.get(ingredient) ?? this.#add(ingredient, pantry);
  }

  #add(ingredient: Ingredient, pantry: Pantry | PantryLocation): IngredientNode {
    const id = ingredientPathOf(ingredient);
    // Two versions of a pantry share their ingredient paths.
    const key = `${id}\0${ingredient.path}`;
    let node = this.#byName.get(key);
    if (!node) {
      const isOwn = pantry === this.ownPantry;
      // `open` lists the parent folder, which pays off only if its other ingredients are read too.
      const folder = isOwn
        ? this.listings.open(ingredient.path)
        : memoizedRealPath(this.settings.memo, ingredient.path);
      const packageRoot = this.#packageRootOf(rootOf(pantry));
      node = { id, ingredient, folder, isOwn, packageRoot };
      this.#byName.set(key, node);
      if (!this.#byFolder.has(folder)) this.#byFolder.set(folder, node);
      const root = memoized(this.settings.memo, realPath, rootOf(pantry));
      if (!this.#pantryByRoot.has(root)) this.#pantryByRoot.set(root, pantry);
    }
    this.#byIngredient.set(ingredient, node);
    return node;
  }

  /** The ingredient whose folder holds `file`, a real path. */
  *ownerOf(file: string): Task<IngredientNode | undefined> {
    for (const folder of ancestorsOf(path.dirname(file))) {
      const node = this.#byFolder.get(folder);
      if (node) return node;
      if (path.basename(folder) === 'node_modules') break;
      const pantry = this.#pantryByRoot.get(folder);
      if (pantry) return yield* this.#ownerIn(pantry, folder, file);
    }
    const packageRoot = enclosingPackage(path.dirname(file), this.settings.memo);
    if (!packageRoot) return undefined;
    const location = pantryLocationOf(packageRoot.name, packageRoot.folder, this.settings.memo);
    return contains(location.root, file)
      ? yield* this.#ownerIn(location, location.root, file)
      : undefined;
  }

  *#ownerIn(
    pantry: Pantry | PantryLocation,
    root: string,
    file: string,
  ): Task<IngredientNode | undefined> {
    const match = yield* lookUp(pantry, segmentsBetween(root, file), this.settings.predicates);
    return match && this.nodeOf(match.ingredient, pantry);
  }
}

/** A real path in terms of the pantry's path as the caller gave it, which may go through a link. */
export function asGiven(file: string, owner: IngredientNode | undefined): string {
  return owner?.isOwn && contains(owner.folder, file)
    ? owner.ingredient.path + file.slice(owner.folder.length)
    : file;
}
