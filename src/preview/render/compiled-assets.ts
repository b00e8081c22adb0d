import path from 'node:path';
import chunk from 'lodash/chunk';
import once from 'lodash/once';
import type { PreviewFiles } from '../../core/declarations/declarations';
import { MANIFEST } from '../../core/declarations/manifest';
import { childPath } from '../../fs/disk';
import type { Ingredient } from '../../core/model/ingredient';
import { groupIntoMap } from '../../core/model/collections';
import type { Project } from './project';
import { entryFile, previewFiles } from './entry-files';
import type { Outputs, Track } from './outputs';
import type { Asset, SharedFiles } from './published';
import type { Bundling, Script } from './script';
import { Styles, type Compiled } from './styles/styles';
import { OWN_FILES, rootFromIngredient } from './urls';

/** esbuild links each entry point against all the files of the call, so one huge call is quadratic. */
const SCRIPTS_A_CALL = 100;

export const EXTENSIONS = ['css', 'js'] as const;

export type Extension = (typeof EXTENSIONS)[number];

type OwnScript = Script & Pick<Bundling, 'globalName'>;

/** The style sheets and scripts of previews: an ingredient's `index.*`, and the pantry's `preview.*`. */
export class CompiledAssets {
  readonly #styles: Styles;
  /** By ingredient. Each gives none if its batch has failed. */
  readonly #batched = new Map<string, () => Promise<Compiled | undefined>>();

  constructor(
    private readonly project: Project,
    private readonly outputs: Outputs,
    private readonly shared: SharedFiles,
  ) {
    this.#styles = new Styles(project, outputs.isLive, shared);
  }

  declared(): Promise<PreviewFiles> {
    return this.outputs.get(OWN_FILES, 'declared', (track) => previewFiles(this.project, track));
  }

  /** `preview.css` or `preview.js`, among the catalog's own files. */
  ofPantry(extension: Extension): Promise<Compiled | undefined> {
    return this.outputs.get(OWN_FILES, extension, (track) => {
      const { styles, script: file } = previewFiles(this.project, track);
      if (extension === 'css') return this.#sheet(styles, `${OWN_FILES}/preview.css`, track);
      const script = file && { file, name: 'preview.js', root: '../', globalName: undefined };
      return script ? this.#alone(script, track) : undefined;
    });
  }

  ofIngredient(ingredient: Ingredient, extension: Extension): Promise<Compiled | undefined> {
    const { name } = ingredient;
    const compile = async (track: Track): Promise<Compiled | undefined> => {
      track(childPath(this.project.folder, MANIFEST));
      if (extension === 'css') {
        const way = path.posix.join(name, 'assets/index.css');
        return this.#sheet(entryFile(ingredient, 'sass', track), way, track);
      }
      const script = scriptOf(ingredient, track);
      const batched = this.#batched.get(name);
      this.#batched.delete(name);
      return script && ((await batched?.()) ?? this.#alone(script, track));
    };
    // A build asks once, so nothing is kept for it.
    return this.outputs.isLive ? this.outputs.get(name, extension, compile) : compile(() => {});
  }

  /** The scripts of these will be bundled together, once the first is asked for. */
  batch(ingredients: readonly Ingredient[]): void {
    const scripts = ingredients.flatMap((ingredient) => {
      const script = scriptOf(ingredient, () => {});
      return script ? { ...script, owner: ingredient.name } : [];
    });
    for (const alike of groupIntoMap(scripts, ({ globalName }) => globalName).values()) {
      for (const batch of chunk(alike, SCRIPTS_A_CALL)) {
        const bundle = once(() => this.#bundle(batch, () => {}).catch(() => []));
        for (const [index, { owner }] of batch.entries())
          this.#batched.set(owner, async () => (await bundle())[index]);
      }
    }
  }

  close(): Promise<void> {
    return this.#styles.close();
  }

  async #sheet(file: string | undefined, way: string, track: Track): Promise<Compiled | undefined> {
    if (!file) return undefined;
    const { dir, base } = path.posix.parse(way);
    const { code, map } = await this.#styles.compile(file, dir, track);
    return { code: `${code}\n/*# sourceMappingURL=${base}.map */\n`, map };
  }

  async #alone(script: OwnScript, track: Track): Promise<Compiled | undefined> {
    return (await this.#bundle([script], track))[0];
  }

  async #bundle(scripts: readonly OwnScript[], track: Track): Promise<Compiled[]> {
    const { bundleScripts } = require('./script') as typeof import('./script');
    const { globalName } = scripts[0]!;
    return bundleScripts(scripts, {
      globalName,
      project: this.project,
      styles: this.#styles,
      shared: this.shared,
      track,
    });
  }
}

/** The file and its map, by name, if there is one. */
export function filesOf(name: string, compiled: Compiled | undefined): [string, Asset][] {
  if (!compiled) return [];
  return [
    [name, { text: compiled.code }],
    [`${name}.map`, { text: compiled.map }],
  ];
}

function scriptOf(ingredient: Ingredient, track: Track): OwnScript | undefined {
  const preview = entryFile(ingredient, 'previewScript', track);
  const file = preview ?? entryFile(ingredient, 'javaScript', track);
  const root = path.posix.join('..', rootFromIngredient(ingredient.name));
  const globalName = preview ? undefined : 'ingredientExports';
  return file ? { file, name: 'index.js', root, globalName } : undefined;
}
