// Gives each Fractal component a folder of its own, and each of its views a name.

import path from 'node:path';
import { isStandardKey } from '../../../core/discovery/short-names';
import { groupIntoMap } from '../../../core/model/collections';
import { Ingredient, NAME_RULE } from '../../../core/model/ingredient';
import type { Component, Variant } from '../../../examples/fractal/component';
import { parseName, SEPARATOR } from '../../../examples/fractal/files';
import { childPath, lstat, segmentsBetween } from '../../../fs/disk';
import type { TemplateLanguage } from '../../../languages';
import type { ComponentFolder, Library } from '../library';
import { declareEntryPoint, entryOf, namesFor, patternOf } from '../names';

/** A component as it is after the change. */
export interface Adopted extends ComponentFolder {
  component: Component;
}

export class Ingredients {
  readonly all: Adopted[];
  readonly templateNames: string[];
  /** The new path of each file that moves. */
  readonly moves = new Map<string, string>();
  readonly #byComponent: Map<Component, Adopted>;
  /** The names of the variant views that are entry points, by key. */
  readonly #publicViews = new Map<string, Set<string>>();

  /** @throws If two components have one handle, or one cannot be named. */
  constructor(
    private readonly library: Library,
    private readonly root: string,
    components: readonly Component[],
    private readonly language: TemplateLanguage,
    private readonly extension: string,
  ) {
    expectDistinctHandles(library, components);
    this.all = components.map((component) => this.#place(component));
    this.#byComponent = new Map(this.all.map((each) => [each.component, each]));
    this.#expectValidNames();
    const names = namesFor(this.all, ({ component }) => [path.basename(component.view)]);
    // It comes first, since it gives the extension of views and the name of new templates.
    const usual = `{name}${extension}`;
    this.templateNames = declareEntryPoint(library, language.id, [...new Set([usual, ...names])]);
  }

  /**
   * How a template names a variant's view.
   *
   * @param importer The component that has the template, which may use its own private files.
   */
  specifierOf({ component, view }: Variant, importer: Component | undefined): string {
    const adopted = this.#byComponent.get(component)!;
    const ingredientPath = `${this.library.name}/${this.#nameOf(adopted.folder)}`;
    const file = path.basename(view);
    if (file === entryOf(adopted, this.templateNames)) return ingredientPath;
    if (importer !== component) this.#makePublic(adopted, file);
    const isImplied = this.language.extensions.includes(this.extension);
    return `${ingredientPath}/${isImplied ? file.slice(0, -this.extension.length) : file}`;
  }

  /** Declares the variant views that other components use, since only entry points are public. */
  declareViews(): void {
    for (const [key, names] of [...this.#publicViews].sort()) {
      const declared = declareEntryPoint(this.library, key, [...names]);
      for (const name of [...names].filter((each) => !declared.includes(each)))
        this.library.note(
          `Another component uses a view that is private. Add "${name}" to "entryPoints.${key}".`,
        );
    }
  }

  #expectValidNames(): void {
    const invalid = this.all.flatMap(({ folder }) => {
      const segments = this.#nameOf(folder).split('/');
      const at = segments.findIndex((each) => !Ingredient.isValidName(each));
      return at === -1
        ? []
        : `  ${this.library.relative(path.join(this.root, ...segments.slice(0, at + 1)))}`;
    });
    if (invalid.length > 0)
      throw new Error([`Rename these first, since ${NAME_RULE}:`, ...new Set(invalid)].join('\n'));
  }

  #makePublic(adopted: Adopted, file: string): void {
    const pattern = patternOf(file, adopted.folder);
    const variant = parseName(file, this.extension)
      .name.split(SEPARATOR)
      .at(-1)!
      .replace(/[^\w-]/g, '-');
    const key =
      isStandardKey(variant) || /^(macro|styles|\d.*)$/.test(variant) ? `${variant}-view` : variant;
    this.#publicViews.set(key, (this.#publicViews.get(key) ?? new Set<string>()).add(pattern));
  }

  #nameOf(folder: string): string {
    return segmentsBetween(this.root, folder).join('/');
  }

  #place(component: Component): Adopted {
    const { library } = this;
    const { folder: group, fileName, config, variants } = component;
    if (!component.isLoose) return { component, folder: group, files: library.filesBelow(group) };

    // Its styles and scripts stay, since the library's own build loads them by path.
    const isReadme = (name: string): boolean =>
      /\.readme\.md$/i.test(name) && parseName(name).name.split(/\.|--/)[0] === fileName;
    const views = [component, ...variants].map(({ view }) => path.basename(view));
    const configs = config.file ? [path.basename(config.file)] : [];
    const files = [
      ...new Set([...views, ...configs, ...library.folders.get(group)!.filter(isReadme)]),
    ];
    const stem = views[0]!.slice(0, -this.extension.length);
    // Fractal ignores the `_`. A layout's folder needs it, so that it is not taken for a component's.
    const names = fileName === 'preview' ? ['_preview'] : [stem, `_${fileName}`];
    const folder = names.map((name) => childPath(group, name)).find((each) => !lstat(each));
    if (!folder)
      throw new Error(
        `${component.view} needs a folder, but ${childPath(group, names[0]!)} exists. Rename one.`,
      );
    for (const name of files) {
      const from = childPath(group, name);
      if (!lstat(from)?.isFile())
        throw new Error(`${from} is a symbolic link, and would break if it moved to a folder.`);
      this.moves.set(from, childPath(folder, name));
    }
    return { component, folder, files };
  }
}

function expectDistinctHandles(library: Library, components: readonly Component[]): void {
  const lines = [...groupIntoMap(components, ({ handle }) => handle)]
    // Each group may have its own layout.
    .filter(
      ([, same]) =>
        same.filter(({ fileName }) => !/^(preview|collator)$/.test(fileName)).length > 1,
    )
    .map(
      ([handle, same]) =>
        `  @${handle}: ${same.map(({ view }) => library.relative(view)).join(', ')}`,
    );
  if (lines.length === 0) return;
  const heading =
    'These components have the same handle, so a reference could mean either. Rename one, or give it a "handle":';
  throw new Error([heading, ...lines].join('\n'));
}
