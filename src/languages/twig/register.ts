// Makes a twig.js load its templates through roux, for applications and previews.
//
// twig.js has no hook that is told both a name and its importer. So this wraps the function that
// joins them, by way of `Twig.extend`: https://github.com/twigjs/twig.js/wiki/Extending-twig.js

import path from 'node:path';
import type { TemplateFiles } from '../jinja/template-files';
import { parseRenderCall, type DataFor } from '../render-call';

type TwigFunction = (this: ParseState, ...args: never[]) => unknown;

/** What `require('twig')` returns. */
export interface TwigModule {
  twig(params: object): Template;
  factory(): TwigModule;
  extend(extension: (core: Core) => void): void;
  extendFunction(name: string, definition: TwigFunction): void;
  filters: object;
  functions: Record<string, TwigFunction | undefined>;
  tests: object;
}

interface Template {
  path?: string;
  renderAsync(context: object, params?: object): PromiseLike<unknown>;
  importFile(name: string): Template;
}

interface ParseState {
  template: Template;
  context: object;
}

interface LoadParams {
  path?: string;
  parser: string;
}

type Load = (location: string, params: LoadParams, done?: (it: unknown) => void) => unknown;

interface Core {
  cache: boolean;
  path: { parsePath: (template: Template, name: string) => string };
  Templates: {
    loaders: { fs: Load };
    parsers: Record<string, (params: object) => unknown>;
    registerLoader(name: string, load: Load): void;
  };
}

/** The latest registration of each twig.js. Its functions are wrapped only once. */
const registered = new WeakMap<TwigModule, TemplateFiles>();

export function loadThrough(Twig: TwigModule, files: TemplateFiles): void {
  const isWrapped = registered.has(Twig);
  registered.set(Twig, files);
  if (!isWrapped) Twig.extend((core) => wrap(Twig, core, () => registered.get(Twig)!));
}

function wrap(Twig: TwigModule, core: Core, files: () => TemplateFiles): void {
  function resolve(name: unknown, template?: Template): string | undefined {
    if (!core.cache) files().clearCache();
    const given = template?.path;
    const importer = files().has(given) ? given : given && path.resolve(given);
    return files().resolve(String(name), importer || undefined);
  }

  const { parsePath } = core.path;
  core.path.parsePath = (template, name) => resolve(name, template) ?? parsePath(template, name);

  const { Templates } = core;
  const loadFile = Templates.loaders.fs;
  Templates.registerLoader('fs', (location, params, ...callbacks) => {
    const name = params.path ?? location;
    const file = files().has(name) ? name : resolve(name);
    if (file === undefined) return loadFile.call(Templates, location, params, ...callbacks);
    files().runSetup(file, Twig, registriesOf, () => Twig.factory());
    const data = files().read(file);
    const template = Templates.parsers[params.parser]!({ ...params, path: file, data });
    callbacks[0]?.(template);
    return template;
  });

  // twig.js reads the file of `source()` from the working directory.
  const { source } = Twig.functions;
  Twig.extendFunction('source', function (name: string, ignoreMissing?: boolean) {
    const file = resolve(name, this.template);
    return file
      ? files().readData(file)
      : source?.call(this, ...([name, ignoreMissing] as never[]));
  });
  if (!Twig.functions.include) Twig.extendFunction('include', include);
}

/** twig.js lacks this function: https://twig.symfony.com/doc/3.x/functions/include.html */
function include(
  this: ParseState,
  names: string | string[],
  variables: object = {},
  withContext = true,
  ignoreMissing = false,
): unknown {
  let firstError: unknown;
  for (const name of [names].flat()) {
    let template: Template;
    try {
      template = this.template.importFile(name);
    } catch (error) {
      // Any other error is in a template that exists.
      if (!String((error as Error).message).startsWith('Unable to find')) throw error;
      firstError ??= error;
      continue;
    }
    const context = { ...(withContext && this.context), ...variables };
    return template.renderAsync(context, { isInclude: true });
  }
  if (ignoreMissing) return '';
  throw firstError;
}

/** Makes `rouxRender`. twig.js has no named arguments, so the options are a third one. */
export function renderFunction(dataFor: DataFor): TwigFunction {
  return function (name: unknown, data: unknown, options?: object) {
    // twig.js keeps the order of a hash's keys in `_keys`.
    const named = Object.entries(options ?? {}).filter(([key]) => key !== '_keys');
    const call = parseRenderCall(name, data, Object.fromEntries(named));
    const template = this.template.importFile(call.name);
    const context = dataFor(call, template.path);
    return context === undefined ? '' : template.renderAsync({ ...context }, { isInclude: true });
  };
}

function registriesOf({ filters, functions, tests }: TwigModule): object[] {
  return [filters, functions, tests];
}
