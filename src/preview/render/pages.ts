import { STATIC } from '../../assets/public-files';
import type { PreviewFiles } from '../../core/declarations/declarations';
import { MANIFEST } from '../../core/declarations/manifest';
import { childPath } from '../../fs/disk';
import { DEFAULT_ENTRY_POINTS, MARKER } from '../../core/model/entry-points';
import type { Ingredient } from '../../core/model/ingredient';
import type { Project } from './project';
import { entryFile } from './entry-files';
import { RenderError, VariantNotFoundError, TimeoutError } from './failure';
import type { Outputs } from './outputs';
import type { SharedFiles } from './published';
import type { Tenant } from './sandbox/protocol';
import { Sandbox } from './sandbox/sandbox';
import type { Scene } from './templates/stage';
import { OWN_FILES, rootFromIngredient } from './urls';
import type { Choice } from './variants';

/** What ran out of time may only have waited for a slow network. */
const RETRY_MS = 30_000;

/** One version of an ingredient's model, or of its templates, in the sandbox. */
interface Tenure {
  tenant: Tenant;
  /** It is kept, so that a page that asks many times waits for a loop only once. */
  fault?: { failure: RenderError; until: number };
}

/** Has models loaded and templates rendered in the sandbox, and knows when they are out of date. */
export class Pages {
  /** What went wrong outside any call, by ingredient. `OWN_FILES` stands for the helpers. */
  readonly faults = new Map<string, RenderError>();
  readonly #sandbox: Sandbox;
  readonly #latest = new Map<string, Tenant>();

  constructor(
    private readonly project: Project,
    private readonly outputs: Outputs,
    private readonly shared: SharedFiles,
  ) {
    this.#sandbox = new Sandbox(project, outputs.isLive);
  }

  async variants(ingredient: Ingredient): Promise<string[]> {
    const model = await this.#tenant(ingredient, 'model');
    return this.#sandbox.run('variants', { name: ingredient.name, model }, [model]);
  }

  async markup(ingredient: Ingredient, choice: Choice): Promise<string> {
    const scene = await this.#scene(ingredient, choice);
    return this.#sandbox.run('markup', scene, [scene.model, scene.templates]);
  }

  async page(ingredient: Ingredient, choice: Choice, declared: PreviewFiles): Promise<string> {
    const { name, entryPoints } = ingredient;
    const urlOf = (file: string): string => `${rootFromIngredient(name)}${OWN_FILES}/${file}`;
    try {
      const scene = {
        ...(await this.#scene(ingredient, choice)),
        around: entryFile(ingredient, 'preview', () => {}) ?? declared.template,
        hasStyles: !!entryPoints.sass,
        hasScript: !!(entryPoints.previewScript ?? entryPoints.javaScript),
        shared: {
          styles: declared.styles && urlOf('preview.css'),
          script: declared.script && urlOf('preview.js'),
        },
      };
      const { html, files } = await this.#sandbox.run('page', scene, [
        scene.model,
        scene.templates,
      ]);
      for (const [way, asset] of files) this.shared.set(way, asset);
      return html;
    } catch (error) {
      if (!(error instanceof VariantNotFoundError)) this.outputs.noteFailure(name);
      throw error;
    }
  }

  /** A broken helpers module is reported at the start, not on every page. */
  async expectHelpers(declared: boolean): Promise<void> {
    const modules = this.project.helpers.filter((each) => typeof each === 'string');
    if (modules.length === 0 && !declared) return;
    const onFault = (failure: RenderError): unknown => this.faults.set(OWN_FILES, failure);
    const tenant = this.#sandbox.admit(undefined, () => {}, onFault);
    await this.#sandbox.run('expectHelpers', { tenant, declared }, [tenant]).catch((error) => {
      throw new Error(RenderError.of(error).describe(), { cause: error });
    });
  }

  forget({ name }: Ingredient): void {
    this.outputs.forget(name);
    this.#sandbox.run('forget', name).catch(() => {});
  }

  /** Waits a little for what models have left running, so that `faults` is whole. */
  settle(): Promise<void> {
    return this.#sandbox.run('settle', undefined);
  }

  close(): void {
    this.#sandbox.close();
  }

  async #scene(ingredient: Ingredient, choice: Choice): Promise<Scene> {
    const { name, path, entryPoints } = ingredient;
    return {
      name,
      model: await this.#tenant(ingredient, 'model'),
      templates: await this.#tenant(ingredient, 'handlebars'),
      own: entryFile(ingredient, 'handlebars', () => {}),
      choice,
      choiceFile: childPath(path, entryPoints.model?.filename ?? MARKER),
    };
  }

  async #tenant(ingredient: Ingredient, key: 'model' | 'handlebars'): Promise<Tenant> {
    const { name, path, entryPoints } = ingredient;
    // A declared entry point may come to take the place of another.
    const kind = `${key} ${entryPoints[key]?.filename}`;
    const { tenant, fault } = await this.outputs.get(name, kind, (track) => {
      track(childPath(this.project.folder, MANIFEST));
      // The page changes with any entry point that comes or goes.
      const others =
        key === 'model' ? [] : [MARKER, STATIC, ...Object.values(DEFAULT_ENTRY_POINTS)];
      for (const each of others) track(childPath(path, each));

      const tenure: Tenure = {
        tenant: this.#sandbox.admit(entryFile(ingredient, key, track), track, (failure) => {
          const isNews = !tenure.fault;
          const isKept = !this.outputs.isLive || !(failure instanceof TimeoutError);
          tenure.fault = { failure, until: Date.now() + (isKept ? Infinity : RETRY_MS) };
          this.faults.set(name, failure);
          if (isNews) this.outputs.outdate(name);
        }),
      };
      const earlier = this.#latest.get(`${key} ${name}`);
      if (earlier) this.#sandbox.dismiss(earlier);
      this.#latest.set(`${key} ${name}`, tenure.tenant);
      return tenure;
    });
    if (fault && Date.now() < fault.until) throw fault.failure;
    return tenant;
  }
}
