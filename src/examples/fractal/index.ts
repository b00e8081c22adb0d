// The `fractal` example format: each variant of a Fractal component, with what Fractal gives its view.

import path from 'node:path';
import get from 'lodash/get';
import once from 'lodash/once';
import pick from 'lodash/pick';
import startCase from 'lodash/startCase';
import unescape from 'lodash/unescape';
import { runAsync } from '../../async/task';
import { pantryRootOf, type PackageRoot } from '../../core/declarations/manifest';
import { staysInside } from '../../core/declarations/sources';
import { entryPointNamesOf } from '../../core/discovery/location';
import { isThenable } from '../../core/model/arguments';
import { INGREDIENT_FILE } from '../../core/model/entry-points';
import { childPath, realPath } from '../../fs/disk';
import { Listings } from '../../fs/listings';
import { Memo, memoized, memoizedRealPath } from '../../fs/memo';
import { isDataFile } from '../../languages/data';
import { PantryLanguages } from '../../languages/pantry-languages';
import { inFile, SourceError } from '../../languages/source-error';
import type { Example, Layout, ReaderHost, Subject, TemplateFile } from '../example';
import { isPlain, type Plain } from '../merge';
import { asText, type Component, type Variant } from './component';
import { isConfigName, readConfigData, SEPARATOR } from './files';
import { FractalProject, type ProjectOptions } from './project';

/** Where Fractal's server has the files of a component. */
const RAW_URL = /^components\/raw\/([^/]+)\/([^/]+)$/;

/** @param declaredConfig The first file of the ingredient that `examples.fractal` matches. */
export async function readFractal(
  declaredConfig: string | undefined,
  host: ReaderHost,
): Promise<Example[]> {
  const project = projectFor(host);
  const { path: folder, entryPoints } = host.ingredient;
  // A name of Fractal's own kind counts only where Fractal would find it.
  const other = declaredConfig && !isConfigName(declaredConfig) ? declaredConfig : undefined;
  const component = await runAsync(project.componentIn(folder, other));
  // An ingredient that was added later, as by `roux new`.
  if (entryPoints.model && !component?.config.file && component?.variants.length === 1) return [];
  const variants = new VariantLoader(project, host);
  return (component?.variants ?? []).map((variant, index) => ({
    name: variant.name,
    // Fractal shows a label as HTML.
    label: unescape(variant.label),
    isHidden: variant.isHidden,
    isDefault: index === 0,
    load: once(() => variants.subjectOf(variant)),
  }));
}

/** The options that follow from a pantry's declarations. */
export function projectOptionsOf(pkg: PackageRoot): Pick<ProjectOptions, 'root' | 'templateNames'> {
  return {
    root: pantryRootOf(pkg.folder, pkg.manifest),
    templateNames: entryPointNamesOf(pkg).get(new PantryLanguages(pkg).main.id)!,
  };
}

/** With a memo no file changes, so all ingredients share one project. */
function projectFor({ packageRoot, memo, track, requireData }: ReaderHost): FractalProject {
  function readConfig(given: string): unknown {
    const file = memoizedRealPath(memo, given);
    if (!staysInside(memoized(memo, realPath, packageRoot.folder), file, memo))
      throw new SourceError('This configuration links to a file outside the package.', given);
    track(file);
    if (isDataFile(file)) return inFile(file, () => readConfigData(file));
    const exported = requireData(file);
    return typeof exported === 'function' ? (exported as () => unknown)() : exported;
  }
  const create = (): FractalProject => {
    const listings = new Listings(memo ?? new Memo());
    return new FractalProject({ ...projectOptionsOf(packageRoot), listings, readConfig, track });
  };
  const shared = memo?.tableOf<FractalProject>(FractalProject);
  const project = shared?.get(packageRoot.folder) ?? create();
  shared?.set(packageRoot.folder, project);
  return project;
}

class VariantLoader {
  constructor(
    private readonly project: FractalProject,
    private readonly host: ReaderHost,
  ) {}

  /** @param referrers The variants whose contexts led here. */
  async subjectOf(variant: Variant, referrers: readonly Variant[] = []): Promise<Subject> {
    const context = await this.#contextOf(variant, referrers);
    const implied = {
      _self: this.#describe(variant, context),
      ...pick(context, '_config', '_env'),
    };
    return {
      data: { ...implied, ...context },
      template: this.#templateAt(variant.view),
      implied,
      layout: () => this.#layoutOf(variant, implied._self),
      fileAt: (url) => this.#rawFileAt(url),
    };
  }

  async #layoutOf(variant: Variant, self: Plain): Promise<Layout | undefined> {
    const layout = await runAsync(this.project.layoutOf(variant));
    if (!layout) return undefined;
    const { data = {} } = layout.variant ? await this.subjectOf(layout.variant) : {};
    const target = { ...self, component: this.#describe(variant.component, self.context) };
    return {
      template: this.#templateAt(layout.view),
      dataWith: (html) => ({ yield: html, _target: target, ...(data as object) }),
    };
  }

  #templateAt(view: string): TemplateFile {
    return { file: memoizedRealPath(this.host.memo, view), language: this.host.languages.main.id };
  }

  async #contextOf(variant: Variant, referrers: readonly Variant[]): Promise<Plain> {
    const chain = [...referrers, variant];
    if (
      referrers.some(
        ({ handle, context }) => handle === variant.handle && context === variant.context,
      )
    ) {
      const cycle = chain.map(({ handle }) => `@${handle}`).join(' → ');
      throw new SourceError(
        `These contexts refer to each other: ${cycle}`,
        variant.configFiles.at(-1),
      );
    }
    return (await this.#resolve(variant.context, chain)) as Plain;
  }

  /** A copy, with the values of its references and promises: https://fractal.build/guide/core-concepts/context-data.html */
  async #resolve(value: unknown, chain: readonly Variant[]): Promise<unknown> {
    if (typeof value === 'string')
      return value.startsWith('@') ? this.#dereference(value, chain) : value.replace(/^\\@/, '@');
    if (value instanceof Date) return value.toJSON();
    if (isThenable(value)) return value;
    if (Array.isArray(value)) return Promise.all(value.map((each) => this.#resolve(each, chain)));
    if (!isPlain(value)) return value ?? null;
    const entries = Object.entries(value);
    const values = await Promise.all(entries.map(([, each]) => this.#resolve(each, chain)));
    return Object.fromEntries(entries.map(([key], index) => [key, values[index]]));
  }

  /** `@card` is that component's context, `@card.title` a part of it, and `@@card` its HTML. */
  async #dereference(reference: string, chain: readonly Variant[]): Promise<unknown> {
    const { handle, keys, isHtml } = parseReference(reference);
    const target = await runAsync(this.project.find(handle));
    if (!target) return null;
    if (isHtml) {
      // Here a component's handle leaves out what its default variant adds.
      const { component } = target;
      const own =
        handle === component.handle &&
        pick(component, 'name', 'handle', 'label', 'title', 'context');
      return this.host.render(await this.subjectOf({ ...target, ...own }, chain));
    }
    const context = await this.#contextOf(target, chain);
    return keys ? get(context, keys, null) : context;
  }

  /** The `_self` and `_target` of a template. */
  #describe(entity: Variant | Component, context: unknown): Plain {
    const { name, handle, label, title, isHidden, meta } = entity;
    const component = 'component' in entity ? entity.component : entity;
    const isDefault = entity === component.variants[0];
    const status = asText(entity.status) ?? 'ready';
    const assets = this.#resourcesOf(component)
      .filter((base) => !base.includes(SEPARATOR))
      .map((base) => {
        const ext = path.extname(base);
        return { base, name: base, ext, [`is${ext.slice(1).toUpperCase()}`]: true };
      });
    return {
      ...{ name, handle, label, title, isHidden, meta, context, isDefault },
      baseHandle: component.handle,
      alias: isDefault ? component.handle : null,
      notes: entity.notes ?? component.notes,
      status: { label: status === 'wip' ? 'WIP' : startCase(status) },
      resources: { assets },
    };
  }

  /** Its files, apart from views, configurations and docs. */
  #resourcesOf({ folder }: Component): string[] {
    const { extension } = this.project;
    const isDocs = (base: string): boolean => base === INGREDIENT_FILE || /readme\.md$/i.test(base);
    return this.project
      .contentsOf(folder)
      .files.filter((base) => !base.endsWith(extension) && !isConfigName(base) && !isDocs(base));
  }

  async #rawFileAt(url: string): Promise<string | undefined> {
    const [, handle, base = ''] = RAW_URL.exec(url) ?? [];
    const component = handle && (await runAsync(this.project.find(handle)))?.component;
    if (!component || !this.#resourcesOf(component).includes(base)) return undefined;
    const file = realPath(childPath(component.folder, base));
    return path.dirname(file) === realPath(component.folder) ? file : undefined;
  }
}

export function parseReference(text: string): { handle: string; keys: string; isHtml: boolean } {
  const [, marks, handle = '', keys = ''] = /^(@@?)([^.]*)\.?(.*)$/s.exec(text)!;
  return { handle, keys, isHtml: marks === '@@' };
}
