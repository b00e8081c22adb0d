// Registers ingredients with an application's Handlebars, for `roux/handlebars`.

import path from 'node:path';
import memoize from 'lodash/memoize';
import type { PackageRoot } from '../../core/declarations/manifest';
import { foldersWithin } from '../../core/discovery/folders';
import { getOwn } from '../../core/model/collections';
import { Ingredient } from '../../core/model/ingredient';
import { ingredientPathOf } from '../../core/model/ingredient-path';
import { hasExtension } from '../../core/model/languages';
import type { Pantry } from '../../core/model/pantry';
import { formatError } from '../../core/model/roux-error';
import type { Settings } from '../../core/resolution/config';
import { packageRootOf } from '../../core/resolution/find-pantry';
import { isPublic } from '../../core/resolution/inside-ingredient';
import { entryPointPath } from '../../core/resolution/lookup';
import { childPath, realPath, segmentsBetween } from '../../fs/disk';
import type { Track } from '../../fs/file-cache';
import { RENDER_HELPER, type RenderCall } from '../render-call';
import { requireSetup, type Setup } from '../setup';
import type { Views } from '../views';
import {
  helperModules,
  helperModulesOf,
  snapshotHandlebars,
  registerHelpers,
  rouxHelpers,
  type HelperSet,
} from './helpers';
import { PartialWalker, type FindOwnPartial } from './partials';

/** `Handlebars` itself, or what `Handlebars.create()` returns. */
export interface HandlebarsEnvironment {
  partials: Readonly<Record<string, unknown>>;
  registerPartial(name: string, partial: string | (() => string)): void;
  unregisterPartial(name: string): void;
  compile?(source: string): (data: unknown) => string;
  helpers?: Readonly<Record<string, unknown>>;
  registerHelper?(name: string, helper: (...args: unknown[]) => unknown): void;
}

type PartialFile = [name: string, file: string];

/** What each partial was when roux last saw or registered it, from one call to the next. */
type SeenPartials = Map<string, { partial: unknown; isOurs: boolean }>;

const seenPartials = new WeakMap<HandlebarsEnvironment, SeenPartials>();

/** The setup functions that each Handlebars has been through. */
const finishedSetups = new WeakMap<HandlebarsEnvironment, Set<Setup>>();

/** @internal What `createEngine` adds: the application's own templates, and its own `rouxRender`. */
interface ViewEngineHooks {
  views: Views;
  render(this: void, call: RenderCall, importer: string | undefined): string;
}

/** @internal One call of the adapter. Its methods return the files that were read. */
export class Registration {
  readonly #seen: SeenPartials;
  readonly #files = new Set<string>();

  constructor(
    private readonly handlebars: HandlebarsEnvironment,
    private readonly settings: Settings,
    private readonly assetUrl: (name: unknown) => string,
    private readonly viewEngine?: ViewEngineHooks,
  ) {
    this.#seen = seenPartials.get(handlebars) ?? (new Map() as SeenPartials);
    seenPartials.set(handlebars, this.#seen);
  }

  addTemplate(source: string): string[] {
    const { from } = this.settings;
    this.register((walker) => {
      walker.addSource(source, from);
      if (from !== undefined) walker.addPantryOf(realPath(path.resolve(from)));
    });
    return [...this.#files];
  }

  addPantry(pantry: Pantry): string[] {
    const ingredients = Object.values(pantry.ingredients).filter(({ name }) =>
      Ingredient.isValidName(name),
    );
    this.register((walker) => {
      walker.addPantry(pantry.name, packageRootOf(pantry));
      walker.addPartials(ingredients.flatMap(entryTemplateOf));
    });
    for (const [name, file] of ingredients.flatMap(privateTemplatesOf)) {
      try {
        this.register((walker) => walker.addPartials([[name, file]]));
      } catch (error) {
        // It may be a test's template, and broken on purpose. So it throws only if it is used.
        this.#setPartial(name, () => {
          throw error;
        });
      }
    }
    return [...this.#files];
  }

  /** Nothing is registered if anything throws. */
  register(walk: (walker: PartialWalker) => void): PartialWalker {
    const walker = new PartialWalker(this.settings, this.#findOwnPartial, this.viewEngine?.views);
    walk(walker);
    const files = [...walker.files.keys()];
    const sets = helperModulesOf(walker.pantries.values()).map(({ owner, file }) =>
      this.#loadHelpers(owner, file, (input) => files.push(input)),
    );
    for (const { root } of walker.pantries.values()) this.#runSetup(root, (it) => files.push(it));
    const own = rouxHelpers(
      this.assetUrl,
      this.viewEngine?.render ?? partialRendererOf(this.handlebars),
    );
    registerHelpers(this.handlebars, [own, ...sets]);
    for (const { name } of walker.missing)
      if (this.#seen.get(name)?.isOurs) this.handlebars.unregisterPartial(name);
    // As source, so that each is compiled with the options of the template that includes it.
    for (const [name, { source }] of walker.partials) this.#setPartial(name, source);
    for (const file of files) this.#files.add(file);
    return walker;
  }

  #runSetup(packageRoot: PackageRoot, track: Track): void {
    const { handlebars, settings } = this;
    const setup = requireSetup({ packageRoot, language: 'handlebars', settings, track });
    const finished = finishedSetups.get(handlebars) ?? new Set();
    if (!setup || finished.has(setup)) return;
    const restore = snapshotHandlebars(handlebars);
    setup(handlebars);
    restore();
    finishedSetups.set(handlebars, finished.add(setup));
  }

  #loadHelpers(owner: string, file: string, track: Track): HelperSet {
    try {
      return { owner, helpers: helperModules.require(file, this.settings, track) };
    } catch (error) {
      const message = `The helpers of "${owner}" cannot be loaded from ${file}: ${formatError(error)}`;
      throw new Error(message, { cause: error });
    }
  }

  #setPartial(name: string, partial: string | (() => never)): void {
    this.handlebars.registerPartial(name, partial);
    this.#seen.set(name, { partial, isOurs: true });
  }

  readonly #findOwnPartial: FindOwnPartial = (name) => {
    const current = getOwn(this.handlebars.partials, name);
    if (current === undefined) return undefined;
    let seen = this.#seen.get(name);
    // Rendering may replace a partial's source with its compiled template.
    const isCompiled = typeof current === 'function' && '_setup' in current;
    if (!seen || (current !== seen.partial && !isCompiled))
      this.#seen.set(name, (seen = { partial: current, isOurs: false }));
    if (seen.isOurs) return undefined;
    return { source: typeof seen.partial === 'string' ? seen.partial : undefined };
  };
}

/** `rouxRender`, which finds its template among the registered partials. */
function partialRendererOf(handlebars: HandlebarsEnvironment): (call: RenderCall) => string {
  const compile = memoize((source: string) => handlebars.compile!(source));
  return ({ name, data = {} }) => {
    const partial = getOwn(handlebars.partials, name);
    const template = typeof partial === 'string' ? compile(partial) : partial;
    if (typeof template === 'function') return (template as ReturnType<typeof compile>)(data);
    throw new Error(
      `${RENDER_HELPER} cannot find "${name}". A name that is computed needs registerPantry.`,
    );
  };
}

function entryTemplateOf(ingredient: Ingredient): PartialFile[] {
  if (!ingredient.entryPoints.handlebars) return [];
  return [[ingredientPathOf(ingredient), realPath(entryPointPath(ingredient, 'handlebars'))]];
}

/** Each is named by its private path, without the extension. */
function privateTemplatesOf(ingredient: Ingredient): PartialFile[] {
  const top = realPath(ingredient.path);
  return [...foldersWithin(top)].flatMap(([folder, entries]) =>
    entries.flatMap((entry): PartialFile[] => {
      const { name } = path.parse(entry.name);
      const segments = segmentsBetween(top, folder);
      const isTemplate = entry.isFile() && hasExtension(entry.name, 'handlebars');
      if (!isTemplate || isPublic(ingredient, [...segments, entry.name])) return [];
      const privatePath = [ingredientPathOf(ingredient), ...segments, name].join('/');
      return [[privatePath, childPath(folder, entry.name)]];
    }),
  );
}
