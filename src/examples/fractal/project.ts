// A tree of Fractal components. It reads a folder only when that is needed, so that one preview
// costs little in a large project.

import path from 'node:path';
import memoize from 'lodash/memoize';
import once from 'lodash/once';
import { waitFor, type Task } from '../../async/task';
import { isSearched } from '../../core/discovery/folders';
import { isThenable } from '../../core/model/arguments';
import { compareStrings, groupIntoMap } from '../../core/model/collections';
import { expandName, INGREDIENT_FILE } from '../../core/model/entry-points';
import { childPath, contains } from '../../fs/disk';
import type { Track } from '../../fs/file-cache';
import type { Listings } from '../../fs/listings';
import { SourceError } from '../../languages/source-error';
import { isPlain } from '../merge';
import {
  configuredVariantsOf,
  createComponent,
  defaultNameOf,
  inherit,
  NOTHING_INHERITED,
  type Component,
  type Config,
  type Inherited,
  type Variant,
} from './component';
import {
  configNamed,
  DEFAULTS_NAME,
  parseName,
  plainConfigIn,
  SEPARATOR,
  type FileName,
} from './files';

export interface ProjectOptions {
  root: string;
  /** The declared names of a template. The first gives the extension of all views. */
  templateNames: readonly string[];
  listings: Listings;
  /** A configuration's values, or a promise of them. */
  readConfig(this: void, file: string): unknown;
  /** Used instead of the file that has the defaults. */
  defaults?: Config;
  track?: Track;
}

/** A component's own folder, or a group with the loose components that are directly in it. */
interface Folder {
  components: Component[];
  group?: Inherited;
  config: Config;
}

interface Contents {
  files: string[];
  subfolders: string[];
  views: FileName[];
  variantViews: FileName[];
}

export class FractalProject {
  readonly extension: string;
  readonly #folders = new Map<string, Folder>();
  readonly #read: (file: string) => unknown;
  #byHandle: Map<string, Variant> | undefined;

  constructor(private readonly options: ProjectOptions) {
    this.extension = /(\.\w+)+$/.exec(options.templateNames[0] ?? '')?.[0] ?? '.hbs';
    this.#read = memoize(options.readConfig);
  }

  /** @param configFile To use if no file has a name that Fractal would look for. */
  *componentIn(folder: string, configFile?: string): Task<Component | undefined> {
    const known = yield* this.#open(folder);
    const useGiven = configFile && !known.config.file;
    return (useGiven ? yield* this.#load(folder, configFile) : known).components[0];
  }

  /** Every group and every component's folder, parents first. */
  *walk(): Task<Map<string, Folder>> {
    const found = new Map<string, Folder>();
    const queue = [this.options.root];
    for (const folder of queue) {
      found.set(folder, yield* this.#open(folder));
      if (found.get(folder)!.group) queue.push(...this.contentsOf(folder).subfolders);
    }
    return found;
  }

  /** The variant that a handle names. For a component's, that is the default. */
  *find(handle: string): Task<Variant | undefined> {
    // Most components are named after their folder, which saves reading every configuration.
    const likely = this.#byHandle ? [] : [handle, handle.split(SEPARATOR)[0]!];
    for (const folder of likely.flatMap((name) => this.#foldersByName().get(name) ?? [])) {
      const found = byHandle((yield* this.#open(folder)).components).get(handle);
      if (found) return found;
    }
    this.#byHandle ??= byHandle([...(yield* this.walk()).values()].flatMap((it) => it.components));
    return this.#byHandle.get(handle);
  }

  /** The view of a variant's layout, and the variant that it belongs to, if any. */
  *layoutOf({
    preview,
    view: own,
  }: Variant): Task<{ view: string; variant?: Variant } | undefined> {
    if (typeof preview !== 'string') return undefined;
    const isHandle = preview.startsWith('@');
    if (!isHandle && !path.isAbsolute(preview)) return undefined;
    const variant = isHandle
      ? yield* this.find(preview.slice(1))
      : (yield* this.#open(path.dirname(preview))).components.find(({ view }) => view === preview)
          ?.variants[0];
    const view = isHandle ? variant?.view : preview;
    return view && view !== own ? { view, variant } : undefined;
  }

  readonly contentsOf = memoize((folder: string): Contents => {
    const { listings } = this.options;
    const names = listings
      .entriesIn(folder)
      .map(({ name }) => name)
      .filter(isSearched)
      .sort(compareStrings);
    const files = names.filter((name) => listings.entryIn(folder, name)?.isFile());
    const templates = files
      .filter((name) => name.toLowerCase().endsWith(this.extension))
      .map((name) => parseName(name, this.extension))
      .sort(
        (a, b) => (a.order ?? Infinity) - (b.order ?? Infinity) || compareStrings(a.name, b.name),
      );
    return {
      files,
      subfolders: listings
        .entriesIn(folder)
        .filter((each) => each.isDirectory() && isSearched(each.name))
        .map(({ name }) => childPath(folder, name))
        .sort(compareStrings),
      views: templates.filter(({ name }) => !name.includes(SEPARATOR)),
      variantViews: templates.filter(({ name }) => name.includes(SEPARATOR)),
    };
  });

  readonly #foldersByName = once(() => {
    const folders = [this.options.root];
    for (const folder of folders) {
      const isIngredient = this.options.listings.entryIn(folder, INGREDIENT_FILE);
      if (!isIngredient) folders.push(...this.contentsOf(folder).subfolders);
    }
    return groupIntoMap(folders.slice(1), (folder) => parseName(path.basename(folder)).name);
  });

  *#open(folder: string): Task<Folder> {
    if (!this.#folders.has(folder)) this.#folders.set(folder, yield* this.#load(folder));
    return this.#folders.get(folder)!;
  }

  *#load(folder: string, givenConfig?: string): Task<Folder> {
    const { root, track } = this.options;
    track?.(folder);
    const isRoot = folder === root || !contains(root, folder);
    const parent = isRoot
      ? yield* this.#defaults()
      : (yield* this.#open(path.dirname(folder))).group;
    // Fractal does not look inside a component.
    if (!parent) return { components: [], config: { file: undefined, values: {} } };

    const named = parseName(path.basename(folder));
    const { files, views, variantViews } = this.contentsOf(folder);
    const config = yield* this.#config(
      folder,
      configNamed(named.name, files) ?? plainConfigIn(files) ?? givenConfig,
    );
    const layout = this.#layoutIn(folder);
    const view = isRoot ? undefined : this.#viewIn(folder, named, config);
    if (view) {
      const own = variantViews.filter(({ name }) => name.startsWith(named.name));
      const found = { folder, named, view, variantViews: own, isLoose: false, layout };
      return { config, components: [createComponent(found, config, parent)] };
    }

    const group = inherit(parent, config, layout);
    group.isHidden ||= !isRoot && named.isHidden;
    const components: Component[] = [];
    for (const each of views) {
      const own = variantViews.filter(({ name }) => name.startsWith(each.name + SEPARATOR));
      const found = { folder, named: each, view: each, variantViews: own, isLoose: true };
      const ownConfig = yield* this.#config(folder, configNamed(each.name, files));
      components.push(createComponent(found, ownConfig, group));
    }
    return { config, components, group };
  }

  /** The view that makes a folder a component. An ingredient's template does too, whatever its name. */
  #viewIn(folder: string, named: FileName, config: Config): FileName | undefined {
    const { files, views, variantViews } = this.contentsOf(folder);
    const main = configuredVariantsOf(config).find(({ name }) => name === defaultNameOf(config));
    const view = main?.view
      ? [...views, ...variantViews].find(({ base }) => base === main.view)
      : views.find(({ name }) => name === named.name);
    if (view || !files.includes(INGREDIENT_FILE)) return view;
    const declared = this.options.templateNames.map((name) => expandName(name, named.base));
    const base = declared.find((name) => files.includes(name));
    return base === undefined ? undefined : { ...named, base };
  }

  /** The `_preview` view of a folder. `roux adopt` gives a group's a folder, `_preview`. */
  #layoutIn(folder: string): string | undefined {
    const [layout] = [folder, childPath(folder, '_preview')].flatMap((each) =>
      ['_preview', 'preview']
        .map((name) => childPath(each, name + this.extension))
        .filter(
          (file) => this.options.listings.entryAt(each) && this.options.listings.isFile(file),
        ),
    );
    return layout;
  }

  *#defaults(): Task<Inherited> {
    const { root, defaults } = this.options;
    const name = configNamed(DEFAULTS_NAME, this.contentsOf(root).files);
    return inherit(NOTHING_INHERITED, defaults ?? (yield* this.#config(root, name)));
  }

  *#config(folder: string, name: string | undefined): Task<Config> {
    if (name === undefined) return { file: undefined, values: {} };
    const file = childPath(folder, name);
    this.options.track?.(file);
    const read = this.#read(file);
    const values = isThenable(read) ? yield* waitFor(read, file) : read;
    if (isPlain(values)) return { file, values };
    throw new SourceError('A Fractal configuration has to be an object', file);
  }
}

/** A component's handle comes before a variant's, and an earlier one before a later. */
function byHandle(components: readonly Component[]): Map<string, Variant> {
  const entries = [
    ...components.map(({ handle, variants }) => [handle, variants[0]!] as const),
    ...components.flatMap(({ variants }) => variants.map((each) => [each.handle, each] as const)),
  ];
  return new Map(entries.reverse());
}
