import path from 'node:path';
import chunk from 'lodash/chunk';
import once from 'lodash/once';
import type { PreviewFiles } from '../../declarations/declarations';
import { MANIFEST } from '../../declarations/manifest';
import { childPath } from '../../io/disk';
import type { Ingredient } from '../../model/ingredient';
import { groupIntoMap } from '../../model/records';
import type { Project } from './project';
import { entryFile, previewFiles } from './entry-files';
import type { Outputs, Track } from './outputs';
import type { Asset, SharedFiles } from './published';
import type { Bundling, Script } from './script';
import { Styles, type Compiled } from './styles/styles';
import { OWN_FILES, rootFromIngredient } from './urls';

/** All that one call to esbuild makes is in memory at once. */
const SCRIPTS_A_CALL = 1000;

export type Extension = 'css' | 'js';

type OwnScript = Script & Pick<Bundling, 'globalName'>;

/** The style sheets and scripts of previews: an ingredient's `index.*`, and the pantry's `preview.*`. */
export class CompiledAssets {
  readonly #styles: Styles;
  /** By ingredient. Each gives none if its batch has failed. */
  readonly #batched = new Map<string, () => Promise<Compiled | undefined>>();

  constructor(
    private readonly project: Project,
    private readonly outputs: Outputs,
    shared: SharedFiles,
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
      track,
    });
  }
}

/** Both files and their maps, as far as there are any, by name. */
export async function filesOf(
  stem: string,
  compile: (extension: Extension) => Promise<Compiled | undefined>,
): Promise<Map<string, Asset>> {
  const extensions = ['css', 'js'] as const;
  const files = new Map<string, Asset>();
  for (const [index, outcome] of (await Promise.allSettled(extensions.map(compile))).entries()) {
    if (outcome.status === 'rejected') throw outcome.reason;
    if (!outcome.value) continue;
    const name = `${stem}.${extensions[index]}`;
    files.set(name, { text: outcome.value.code }).set(`${name}.map`, { text: outcome.value.map });
  }
  return files;
}

function scriptOf(ingredient: Ingredient, track: Track): OwnScript | undefined {
  const preview = entryFile(ingredient, 'previewScript', track);
  const file = preview ?? entryFile(ingredient, 'javaScript', track);
  const root = path.posix.join('..', rootFromIngredient(ingredient.name));
  const globalName = preview ? undefined : 'ingredientExports';
  return file ? { file, name: 'index.js', root, globalName } : undefined;
}
