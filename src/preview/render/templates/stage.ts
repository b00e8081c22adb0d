import { helperModulesOf } from '../../../adapters/handlebars/pantry-helpers';
import { ModuleLoader } from '../../../adapters/modules/module-loader';
import { assetUrl } from '../../../assets/asset-names';
import { openPantry } from '../../../core/discovery/location';
import { packageRootOf } from '../../../core/resolution/find-pantry';
import type { Project } from '../project';
import { TimeoutError } from '../failure';
import type { Track } from '../outputs';
import type { SharedFiles } from '../published';
import type { Tenant } from '../sandbox/protocol';
import type { Tenancy } from '../sandbox/tenancy';
import { choose, variantsOf, type Choice } from '../variants';
import { assetLinker } from './asset-links';
import { defaultPage } from './default-page';
import { loadGivenHelpers, loadHelpers } from './helpers';
import { withScript, withStyles } from './shared-tags';
import { compileTemplates, type Render } from './templates';

/** How long a page waits for a model's timers, in case one throws. */
const LINGER_MS = 50;

export interface ModelScene {
  name: string;
  /** Its file is the model, if there is one. */
  model: Tenant;
}

export interface Scene extends ModelScene {
  templates: Tenant;
  /** The ingredient's own template. */
  own: string | undefined;
  choice: Choice;
  /** What to blame for a choice that the model does not have. */
  choiceFile: string;
}

export interface PageScene extends Scene {
  /** The template of the whole page, unless it is the default one. */
  around: string | undefined;
  hasStyles: boolean;
  hasScript: boolean;
  /** The URLs of what the pantry declares for every preview. */
  shared: { styles?: string; script?: string };
}

/** In a worker: holds models and templates, which are full of functions, and gives out only text. */
export class Stage {
  readonly #kept = new Map<string, Map<string, { id: number; value: Promise<unknown> }>>();

  constructor(
    private readonly project: Project,
    private readonly tenancy: Tenancy,
  ) {}

  async variants(scene: ModelScene): Promise<string[]> {
    const model = await this.#model(scene);
    return this.tenancy.run(scene.model, () => Object.keys(variantsOf(model)));
  }

  /** Its assets have the URLs that an application gives them. */
  async markup(scene: Scene): Promise<string> {
    const render = await this.#template(scene, scene.own);
    const model = await this.#chosen(scene);
    return this.tenancy.run(scene.templates, () => render(model.value, (name) => assetUrl(name)));
  }

  async page(scene: PageScene): Promise<{ html: string; files: SharedFiles }> {
    const { name, around, hasStyles, hasScript, shared } = scene;
    const render = await this.#template(scene, around ?? scene.own);
    const { value: model } = await this.#chosen(scene);
    const context = { ingredientName: name, model, hasStyles, hasScript };
    const urls = {
      styles: [shared.styles ?? [], hasStyles ? 'assets/index.css' : []].flat(),
      scripts: [shared.script ?? [], hasScript ? 'assets/index.js' : []].flat(),
    };
    const files: SharedFiles = new Map();
    const html = await this.tenancy.run(scene.templates, (track) => {
      const linkAsset = assetLinker(name, files, this.project, track);
      if (!around) return defaultPage({ ...context, ...urls }, render(model, linkAsset));
      const page = render({ ...urls, ...this.project.basePreviewModel, ...context }, linkAsset);
      return withScript(withStyles(page, shared.styles), shared.script);
    });
    return { html, files };
  }

  /** Loads the caller's helpers and, if asked, those that the pantry declares. */
  expectHelpers({ tenant, declared }: { tenant: Tenant; declared: boolean }): Promise<void> {
    const { name, folder } = this.project;
    return this.tenancy.run(tenant, async (track) => {
      await loadGivenHelpers(this.project, track);
      const pantries = declared ? [{ name, home: packageRootOf(openPantry(name, folder)) }] : [];
      for (const { file } of helperModulesOf(pantries))
        await loadHelpers(file, this.project, track);
    });
  }

  forget(name: string): void {
    this.#kept.delete(name);
  }

  #template({ name, templates, own }: Scene, file: string | undefined): Promise<Render> {
    return this.#keep<Render>(name, `template ${file}`, templates, (track) =>
      file ? compileTemplates(file, own, this.project, track) : () => '',
    );
  }

  /** Wrapped, since a part of a model may be a promise, which is not to be awaited. */
  async #chosen(scene: Scene): Promise<{ value: unknown }> {
    const model = await this.#model(scene);
    return this.tenancy.run(scene.model, () => ({
      value: choose(model, scene.choice, scene.choiceFile),
    }));
  }

  /** The export of `model.js`, awaited (spec.md#model). */
  #model({ name, model: tenant }: ModelScene): Promise<unknown> {
    return this.#keep(name, 'model', tenant, (track) =>
      tenant.file ? new ModuleLoader(this.project.settings, track).importMain(tenant.file) : {},
    );
  }

  #keep<T>(
    name: string,
    key: string,
    tenant: Tenant,
    make: (track: Track) => T | Promise<T>,
  ): Promise<T> {
    const kept = this.#kept.get(name) ?? new Map<string, { id: number; value: Promise<unknown> }>();
    this.#kept.set(name, kept);
    const known = kept.get(key);
    if (known?.id === tenant.id) return known.value as Promise<T>;

    const value = this.tenancy.run(tenant, make).then(async (made) => {
      await this.tenancy.linger(tenant, LINGER_MS);
      return made;
    });
    kept.set(key, { id: tenant.id, value });
    value.catch((error: unknown) => {
      if (error instanceof TimeoutError) this.tenancy.fault(tenant, error);
      if (kept.get(key)?.value === value) kept.delete(key);
    });
    return value;
  }
}
