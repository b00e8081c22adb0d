import { ASSET_HELPER } from '../assets/asset-names';
import { badArgument } from '../core/model/arguments';
import { toSettings, type Config } from '../core/resolution/config';
import { TemplateFiles } from '../languages/jinja/template-files';
import { givenData, RENDER_HELPER } from '../languages/render-call';
import { dialect } from '../languages/twig/dialect';
import { loadThrough, renderFunction, type TwigModule } from '../languages/twig/register';
import { assetHelperFor } from './asset-helper';

export interface TwigConfig extends Config {
  /** What `rouxAsset` puts before a file's name. The default is `/`. */
  assetBase?: string;
}

/**
 * Lets twig.js load ingredient paths, and whatever a pantry's templates include in turn. It adds
 * `rouxAsset` and `rouxRender`, and runs a pantry's `setup` before its first template. A render fails with the errors
 * of `resolveRequest`, as for a private file. A second call replaces the first's `config`.
 *
 * @param Twig What `require('twig')` or `Twig.factory()` returns.
 * @throws {TypeError} If an argument has the wrong type.
 * @example
 * registerTwig(Twig);
 * Twig.twig({ data: '{% include "@acme/ui/button" %}' }).render({ label: 'Save' });
 */
export function registerTwig(Twig: object, config?: TwigConfig): void {
  // `import * as Twig` has the module under `default`.
  const twig = [Twig, (Object(Twig) as { default?: unknown }).default].find(isTwig);
  if (!twig) throw badArgument('Twig', "what `require('twig')` returns");
  const settings = toSettings(config);
  const assetHelper = assetHelperFor(config);
  loadThrough(twig, new TemplateFiles(dialect, settings));
  twig.extendFunction(ASSET_HELPER, assetHelper);
  twig.extendFunction(RENDER_HELPER, renderFunction(givenData));
}

function isTwig(value: unknown): value is TwigModule {
  const { extend, factory } = Object(value) as Partial<TwigModule>;
  return typeof extend === 'function' && typeof factory === 'function';
}
