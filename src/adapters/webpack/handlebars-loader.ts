// `handlebars-loader` resolves a partial as if it were a script. For `{{> ui/card}}`, it tries
// `./ui/card` with each of its extensions. If the last of them finds no template, roux resolves it.
// The loader's `partialResolver` option cannot be used: it replaces that search, and the
// application may have set it.

import type { LoaderContext } from 'webpack';
import { hasExtension } from '../../core/model/languages';
import type { Settings } from '../../core/resolution/config';
import { resolveImport } from '../../core/resolution/resolve-import';
import { escapePath } from './shared';

const DEFAULT_EXTENSIONS = ['.handlebars', '.hbs', ''];

type Context = LoaderContext<{ extensions?: string | string[] }>;

export function resolvePartials(context: Context, settings: Settings): void {
  const resolve = context.resolve.bind(context);
  // Only a partial is tried with an extension. Any other request is for a helper.
  const partials = new Set<string>();

  /** The name of the partial, if this request is the loader's last attempt to find it. */
  function partialOnLastAttempt(request: string): string | undefined {
    const { extensions: option = DEFAULT_EXTENSIONS } = context.getOptions();
    const extensions = typeof option === 'string' ? option.split(/[ ,;]/) : option;
    const extension = partials.has(request)
      ? ''
      : extensions.find((each) => each && request.endsWith(each));
    if (extension === undefined) return undefined;
    const name = request.slice(0, request.length - extension.length);
    partials.add(name);
    return extension === extensions.at(-1) ? name : undefined;
  }

  context.resolve = (folder, request, done) => {
    const partial = partialOnLastAttempt(request.replace(/^\.\//, ''));
    resolve(folder, request, (error, file) => {
      const isTemplate = file && !hasExtension(file, 'javaScript');
      if (partial === undefined || isTemplate) return done(error, file);
      const imported = { request: partial, key: 'handlebars', importer: context.resourcePath };
      void resolveImport(imported, settings).then((result) => {
        if (result.file !== undefined) return resolve(folder, escapePath(result.file), done);
        for (const each of result.watchPaths?.files ?? []) context.addMissingDependency(each);
        if (!result.error) return done(error, file);
        // The loader would only say "not found".
        context.emitError(result.error);
        done(result.error);
      });
    });
  };
}
