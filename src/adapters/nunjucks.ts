import { ASSET_HELPER } from '../assets/asset-names';
import { toSettings, type Config } from '../core/resolution/config';
import { TemplateFiles } from '../languages/jinja/template-files';
import { dialect } from '../languages/nunjucks/dialect';
import { Loader } from '../languages/nunjucks/loader';
import { renderFunction } from '../languages/nunjucks/render';
import { givenData, RENDER_HELPER } from '../languages/render-call';
import { assetHelperFor } from './asset-helper';

export interface NunjucksConfig extends Config {
  /** What `rouxAsset` puts before a file's name. The default is `/`. */
  assetBase?: string;
  /** Reads each template again on every render, as the option of Nunjucks' own loaders does. */
  noCache?: boolean;
}

/** A synchronous Nunjucks loader. */
export interface RouxLoader {
  getSource(name: string): { src: string; path: string; noCache: boolean };
  /** A pantry's templates have it already. For your own, pass it to `addGlobal`. */
  rouxAsset(this: void, name: string): string;
  /** A pantry's templates have this too. For your own, pass it to `addGlobal`. */
  rouxRender(this: void, name: string, data?: unknown): unknown;
}

/**
 * Lets Nunjucks load ingredient paths, and whatever a pantry's templates include in turn. It runs a
 * pantry's `setup` on your environment before its first template. A render fails with the errors of
 * `resolveRequest`, as for a private file.
 *
 * @throws {TypeError} If `config` has an option of the wrong type.
 * @example
 * const env = new Environment([rouxLoader(), new FileSystemLoader('views')]);
 * env.renderString('{% include "@acme/ui/button" %}', { label: 'Save' });
 */
export function rouxLoader(config?: NunjucksConfig): RouxLoader {
  const files = new TemplateFiles(dialect, toSettings(config));
  const { noCache = false } = config ?? {};
  const globals = {
    [ASSET_HELPER]: assetHelperFor(config),
    [RENDER_HELPER]: renderFunction(givenData),
  };
  // Nunjucks' published types leave out `null` and precompiled sources, which it documents.
  return Object.assign(new Loader(files, globals, noCache), globals) as RouxLoader;
}
