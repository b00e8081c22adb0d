// Renders Nunjucks and Twig for previews. Each language supplies a `Driver` for its own engine.

import { AsyncLocalStorage } from 'node:async_hooks';
import isPlainObject from 'lodash/isPlainObject';
import { ASSET_HELPER } from '../../assets/asset-names';
import { MANIFEST, readManifest } from '../../core/declarations/manifest';
import { declaredEngine } from '../../core/declarations/sources';
import { PREVIEW_PARTIAL } from '../../core/model/entry-points';
import { childPath } from '../../fs/disk';
import { RENDER_HELPER, type DataFor } from '../render-call';
import { importSetup } from '../setup';
import type { MacroCall, RenderHost, RenderOptions, TemplateEngine } from '../template-engine';
import type { Driver, Environment } from './driver';
import { PreviewFiles, SLOT_FUNCTION } from './preview-files';

/** The render that is under way. An async filter lets several overlap in one environment. */
const currentRender = new AsyncLocalStorage<{ options: RenderOptions; file: string }>();

const FUNCTIONS = {
  [ASSET_HELPER](name: unknown): string {
    const { options, file } = currentRender.getStore()!;
    return options.assetUrl(name, file);
  },
  [SLOT_FUNCTION](encodedName: string): string {
    const { options } = currentRender.getStore()!;
    const name = decodeURIComponent(encodedName);
    if (name !== PREVIEW_PARTIAL) return options.emptySlot(name);
    if (options.content) return options.content();
    throw new Error(`Only a preview page can include "${PREVIEW_PARTIAL}".`);
  },
};

const dataFor: DataFor = (...args) => copyOf(currentRender.getStore()!.options.dataFor(...args));

interface Prepared {
  files: PreviewFiles;
  environment: Environment;
  /** Makes another environment with the same options and setup. */
  create(this: void, files: PreviewFiles, functions?: object): Promise<Environment>;
}

export function previewEngine(driver: Driver): TemplateEngine {
  return {
    async compile({ file, macro }, host) {
      const { files, environment, create } = await preparedFor(driver, host);
      host.track(file);

      function render(given: unknown, inFiles: PreviewFiles, using: Environment): Promise<string> {
        const data = { ...(copyOf(given) as object) };
        const name = inFiles.add({ file });
        if (!macro) return using.render(name, data);
        const source = driver.macroCall(macro, (data as MacroCall).callBlock !== undefined);
        return using.render(inFiles.add({ source }), { ...data, macroFile: name });
      }

      return (data, options) =>
        currentRender.run({ options, file }, async () => {
          try {
            return await render(data, files, environment);
          } catch (error) {
            const { explainFailure } = require('./errors') as typeof import('./errors');
            const retry = render.bind(undefined, data);
            throw await explainFailure(error, { driver, host, file, create, retry });
          }
        });
    },
  };
}

/** With a memo no file changes, so all templates share one environment, and each compiles once. */
function preparedFor(driver: Driver, host: RenderHost): Promise<Prepared> {
  const shared = host.settings.memo?.tableOf<Promise<Prepared>>(driver);
  const prepared = shared?.get(host.pantry.folder) ?? prepare(driver, host);
  shared?.set(host.pantry.folder, prepared);
  return prepared;
}

async function prepare(driver: Driver, host: RenderHost): Promise<Prepared> {
  const { id, label } = driver.dialect;
  const { folder } = host.pantry;
  host.track(childPath(folder, MANIFEST));
  const packageRoot = { folder, manifest: readManifest(folder) ?? {} };
  const { options } = declaredEngine(packageRoot, id);
  const library = host.loadPeer(id, `render ${label}`);
  const setup = await importSetup({ ...host, packageRoot, language: id });

  const create: Prepared['create'] = async (files, functions) => {
    // A copy of the options, since Nunjucks writes its defaults into them.
    const environment = driver.create(
      library,
      files,
      { ...options },
      { ...FUNCTIONS, [RENDER_HELPER]: driver.renderFunction(dataFor), ...functions },
    );
    files.markSetUp(folder);
    await setup?.(environment.engine);
    return environment;
  };
  const files = new PreviewFiles(driver.dialect, host, driver.safeFilter);
  return { files, environment: await create(files), create };
}

/** A template can change its data, as by `items.push(item)`. The next render must not see that. */
function copyOf(value: unknown, copies = new Map<unknown, object>()): unknown {
  if (typeof value !== 'object' || !(Array.isArray(value) || isPlainObject(value))) return value;
  if (copies.has(value)) return copies.get(value);
  const copy = (Array.isArray(value) ? [] : {}) as Record<string, unknown>;
  copies.set(value, copy);
  for (const key of Object.keys(value!)) {
    const property = Object.getOwnPropertyDescriptor(value, key)!;
    // A getter stays one, since it may throw or be slow.
    if (property.get ?? key === '__proto__') Object.defineProperty(copy, key, property);
    else copy[key] = copyOf(property.value, copies);
  }
  return copy;
}
