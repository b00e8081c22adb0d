import { MANIFEST } from '../../declarations/manifest';
import { childPath, realPath } from '../../io/disk';
import { DEFAULT_ENTRY_POINTS, MARKER, type DefaultEntryPoint } from '../../model/entry-points';
import type { Ingredient } from '../../model/ingredient';
import type { Project } from '../project';
import { defaultPage } from './default-page';
import { loadModel } from './model';
import type { Outputs, Track } from './outputs';
import { findPublicFile, listPublicFiles, publicPlacesOf, STATIC } from '../../assets/public-files';
import { bundleScript } from './script';
import { compileStyles, type Compiled } from './styles';
import { Templates, type Render } from './templates';
import { choose, variantsOf, type Choice } from './variants';

export type Asset = { text: string } | { file: string };

/** Makes an ingredient's preview and assets, for the server and the static build alike. */
export class Renderer {
  constructor(
    private readonly project: Project,
    private readonly outputs: Outputs,
  ) {}

  /** The keys of the model's variants, in its order. */
  async variants(ingredient: Ingredient): Promise<string[]> {
    return Object.keys(variantsOf(await this.#model(ingredient, {})));
  }

  /** The whole page. It rejects with `NoSuchVariant` for a choice that the model does not have. */
  async preview(ingredient: Ingredient, choice: Choice = {}): Promise<string> {
    const { name, entryPoints } = ingredient;
    const render = await this.#template(ingredient);
    const model = await this.#model(ingredient, choice);
    const hasStyles = !!entryPoints.sass;
    const hasScript = !!(entryPoints.previewScript ?? entryPoints.javaScript);
    const context = {
      ingredientName: name,
      model,
      hasStyles,
      hasScript,
      styles: hasStyles ? ['assets/index.css'] : [],
      scripts: hasScript ? ['assets/index.js'] : [],
    };
    return entryPoints.preview
      ? render({ ...this.project.basePreviewModel, ...context })
      : defaultPage(context, render(model));
  }

  /** What the ingredient's own template renders, with no page around it; `''` if it has none. */
  async markup(ingredient: Ingredient, choice: Choice = {}): Promise<string> {
    const render = await this.#output<Render>(ingredient, 'markup', ['handlebars'], (track, own) =>
      own ? new Templates(this.project, track).compile(own) : () => '',
    );
    return render(await this.#model(ingredient, choice));
  }

  /** What `/<name>/assets/<way>` is, if anything. */
  async asset(ingredient: Ingredient, way: readonly string[]): Promise<Asset | undefined> {
    const [, extension, isMap] = /^index\.(css|js)(\.map)?$/.exec(way.join('/')) ?? [];
    const compiled =
      extension &&
      (await (extension === 'css' ? this.#styles(ingredient) : this.#script(ingredient)));
    if (compiled) return { text: isMap ? compiled.map : compiled.code };
    // Nothing is compiled, but the pages that show it follow the file as it changes, comes or goes.
    await this.outputs.get(ingredient.name, `assets/${way.join('/')}`, (track) =>
      publicPlacesOf(ingredient, way).forEach(track),
    );
    const file = findPublicFile(ingredient, way);
    return file ? { file } : undefined;
  }

  /** The compiled assets, by their way. */
  async compiledAssets(ingredient: Ingredient): Promise<Map<string, Asset>> {
    const [js, css] = await Promise.all([this.#script(ingredient), this.#styles(ingredient)]);
    const assets = new Map<string, Asset>();
    for (const [way, compiled] of Object.entries({ 'index.css': css, 'index.js': js })) {
      if (compiled)
        assets.set(way, { text: compiled.code }).set(`${way}.map`, { text: compiled.map });
    }
    return assets;
  }

  async allAssets(ingredient: Ingredient): Promise<Map<string, Asset>> {
    const files = [...listPublicFiles(ingredient)].map(([way, file]): [string, Asset] => [
      way,
      { file },
    ]);
    return new Map([...files, ...(await this.compiledAssets(ingredient))]);
  }

  #template(ingredient: Ingredient): Promise<Render> {
    return this.#output(ingredient, 'template', ['handlebars', 'preview'], (track, own, custom) => {
      // The page changes with any entry point that comes or goes.
      for (const name of [MARKER, STATIC, ...Object.values(DEFAULT_ENTRY_POINTS)]) {
        track(childPath(ingredient.path, name));
      }
      const outermost = custom ?? own;
      return outermost
        ? new Templates(this.project, track).compile(outermost, custom && own)
        : () => '';
    });
  }

  async #model(ingredient: Ingredient, choice: Choice): Promise<unknown> {
    const model = await this.#output(ingredient, 'model', ['model'], (track, file) =>
      file ? loadModel(file, this.project, track) : {},
    );
    const file = childPath(ingredient.path, ingredient.entryPoints.model?.filename ?? MARKER);
    return choose(model, choice, file);
  }

  #styles(ingredient: Ingredient): Promise<Compiled | undefined> {
    return this.#output(ingredient, 'styles', ['sass'], (track, file) =>
      file ? compileStyles(file, this.project, track) : undefined,
    );
  }

  #script(ingredient: Ingredient): Promise<Compiled | undefined> {
    return this.#output(
      ingredient,
      'script',
      ['previewScript', 'javaScript'],
      (track, preview, main) => {
        if (preview) return bundleScript(preview, undefined, this.project, track);
        return main ? bundleScript(main, 'ingredientExports', this.project, track) : undefined;
      },
    );
  }

  /** `compile` gets the real path of each entry point in `keys`, where there is one. */
  #output<T>(
    { name, path, entryPoints }: Ingredient,
    kind: string,
    keys: DefaultEntryPoint[],
    compile: (track: Track, ...files: (string | undefined)[]) => T | Promise<T>,
  ): Promise<T> {
    return this.outputs.get(name, kind, (track) => {
      track(childPath(this.project.folder, MANIFEST));
      const files = keys.map((key) => {
        const file = childPath(path, entryPoints[key]?.filename ?? DEFAULT_ENTRY_POINTS[key]);
        track(file);
        return entryPoints[key] ? realPath(file) : undefined;
      });
      return compile(track, ...files);
    });
  }
}
