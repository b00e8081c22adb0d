import Handlebars from 'handlebars';
import mapValues from 'lodash/mapValues';
import type { Helper, HelpersByName } from '../../../adapters/handlebars/helper-modules';
import { HelperRegistry } from '../../../adapters/handlebars/helper-registry';
import { helperModulesOf, helpersOfPantries } from '../../../adapters/handlebars/pantry-helpers';
import { PartialCollector, type Template } from '../../../adapters/handlebars/partial-collector';
import { resolveImport, withoutImporter } from '../../../core/resolution/resolve-import';
import { ASSET_HELPER, assetNameIn } from '../../../assets/asset-names';
import { MANIFEST } from '../../../core/declarations/manifest';
import { openPantry } from '../../../core/discovery/location';
import { childPath } from '../../../fs/disk';
import { Memo } from '../../../fs/memo';
import { PREVIEW_PARTIAL } from '../../../core/model/entry-points';
import type { Settings } from '../../../core/resolution/config';
import { packageRootOf } from '../../../core/resolution/find-pantry';
import type { Position } from '../../../languages/reference';
import type { Project } from '../project';
import { RenderError } from '../failure';
import type { Track } from '../outputs';
import { compileTemplate, type Compiled } from './compile';
import { helperMissing, loadGivenHelpers, loadHelpers, placingErrors } from './helpers';
import { isSlot, partialHint, slotMarkup } from './missing-partials';

interface PartialOptions {
  name: unknown;
  /** The block to fall back on. */
  fn?: unknown;
}

type ResolvePartial = (partial: unknown, context: unknown, options: PartialOptions) => unknown;

/** Gives the URL for the name of a public file, which the template `from` has. */
export type AssetLinker = (name: unknown, from: string) => string;

export type Render = (context: unknown, linkAsset: AssetLinker) => string;

const { VM: RUNTIME } = Handlebars as unknown as {
  VM: { resolvePartial: ResolvePartial; noop: unknown };
};

/** A Handlebars for one template, with every partial that it reaches and their pantries' helpers. */
class Templates {
  readonly #handlebars = Handlebars.create();
  readonly #partials = new Map<string, Compiled>();
  readonly #collector: PartialCollector;
  readonly #settings: Settings;
  /** The files being rendered, the innermost last. */
  readonly #open: string[] = [];
  #linkAsset: AssetLinker | undefined;

  constructor(
    private readonly project: Project,
    private readonly track: Track,
    given: HelpersByName,
  ) {
    this.#settings = { memo: new Memo(), ...project.settings };
    this.#collector = new PartialCollector(this.#handlebars, this.#settings);
    this.#collector.addHome(project.name, packageRootOf(openPantry(project.name, project.folder)));
    this.#handlebars.registerHelper(Object.fromEntries(given));
    const resolvePartial: ResolvePartial = (partial, context, options) =>
      RUNTIME.resolvePartial(partial, context, options) ?? this.#findPartial(options);
    Object.assign(this.#handlebars, { VM: { ...RUNTIME, resolvePartial } });
  }

  async compile(file: string, own: string | undefined): Promise<Render> {
    const collector = this.#collector;
    const inner = own === undefined ? undefined : this.#collect(() => collector.addFile(own));
    const template = this.#compile(this.#collect(() => collector.addFile(file)));
    if (own !== file) this.#partials.set(PREVIEW_PARTIAL, inner ? this.#compile(inner) : () => '');

    // Here a module may await. `#registerHelpers` then finds it loaded.
    for (const module of helperModulesOf(collector.homes.values()))
      await loadHelpers(module.file, this.project, this.track);
    this.#registerHelpers();
    await this.#trackMissingPartials();

    return (context, linkAsset) => {
      this.#linkAsset = linkAsset;
      // A partial that is named at run time may bring helpers, which a render under way cannot take.
      for (;;) {
        const homes = collector.homes.size;
        try {
          const html = template(context, { helpers: this.#helpers() });
          if (!this.#hasGainedHelpers(homes)) return html;
        } catch (error) {
          if (!this.#hasGainedHelpers(homes)) throw error;
        }
      }
    };
  }

  #helpers(): Record<string, Helper> {
    const helpers = this.#handlebars.helpers as Record<string, Helper>;
    return mapValues(helpers, placingErrors);
  }

  #registerHelpers(): void {
    const rouxAsset: Helper = (...args) => this.#linkAsset!(assetNameIn(args), this.#open.at(-1)!);
    const homes = [...this.#collector.homes.values()];
    for (const { home } of homes) this.track(childPath(home.folder, MANIFEST));
    const sets = helpersOfPantries(homes, this.project.settings, this.track);
    const own = new Map([[ASSET_HELPER, rouxAsset]]);
    if (!sets.some(({ helpers }) => helpers.has('helperMissing')))
      own.set('helperMissing', helperMissing);
    HelperRegistry.of(this.#handlebars).add([{ owner: 'roux', helpers: own }, ...sets]);
  }

  #hasGainedHelpers(homesBefore: number): boolean {
    const gained = [...this.#collector.homes.values()].slice(homesBefore);
    if (helperModulesOf(gained).length === 0) return false;
    this.#registerHelpers();
    return true;
  }

  #compile(template: Template): Compiled {
    const compiled = compileTemplate(this.#handlebars, template);
    return (context, options) => {
      this.#open.push(template.file!);
      try {
        return compiled(context, options);
      } finally {
        this.#open.pop();
      }
    };
  }

  #collect<T>(start: () => T): T {
    const collector = this.#collector;
    try {
      const template = start();
      collector.collect();
      for (const [name, each] of collector.partials)
        if (!this.#partials.has(name)) this.#partials.set(name, this.#compile(each));
      return template;
    } catch (error) {
      const { message, file, line, column = 1 } = error as Error & Partial<Position & Template>;
      if (file) this.track(file);
      const cause = withoutImporter(message).replace(`${file}:${line}:${column}: `, '');
      throw new RenderError(cause, file, line ? { line, column } : undefined, error);
    } finally {
      for (const { file } of collector.templates) if (file) this.track(file);
    }
  }

  /** Handlebars has looked among the inline partials. A name made at run time is resolved here. */
  #findPartial({ name: given, fn }: PartialOptions): Compiled | undefined {
    const name = String(given);
    const from = this.#open.at(-1)!;
    const isNew = !this.#partials.has(name) && !this.#referenceTo(name);
    if (isNew && !/["\\]/.test(name)) this.#collect(() => this.#collector.addName(name, from));
    const found = this.#partials.get(name);
    if (found || (fn && fn !== RUNTIME.noop)) return found;

    const { file = from, reference } = this.#referenceTo(name) ?? {};
    if (isSlot(name, file, this.project, this.track)) return () => slotMarkup(name);
    const hint = partialHint(name, file, this.project);
    throw new RenderError(`The partial ${name} could not be found. ${hint}`, file, reference);
  }

  #referenceTo(name: string): { file?: string; reference: Position } | undefined {
    const { templates } = this.#collector;
    const innermost = templates.filter(({ file }) => file === this.#open.at(-1));
    for (const { file, references } of [...innermost, ...templates]) {
      const reference = references.find(({ request }) => request === name);
      if (reference) return { file, reference };
    }
    return undefined;
  }

  /** An error or a fallback block gives way once its ingredient is created. */
  async #trackMissingPartials(): Promise<void> {
    for (const { file: importer, references } of this.#collector.templates) {
      for (const { request, kind } of references) {
        if (kind !== 'partial' || this.#partials.has(request)) continue;
        const outcome = await resolveImport(
          { request, key: 'handlebars', importer },
          this.#settings,
        );
        if (outcome.file === undefined) outcome.watchPaths?.files.forEach(this.track);
      }
    }
  }
}

/** Compiles `file`. If that is not the ingredient's `own` template, it is a page around it. */
export async function compileTemplates(
  file: string,
  own: string | undefined,
  project: Project,
  track: Track,
): Promise<Render> {
  return new Templates(project, track, await loadGivenHelpers(project, track)).compile(file, own);
}
