import type { Compiler, LoaderContext } from 'webpack';
import { languageOfFile } from '../../core/model/languages';
import type { Settings } from '../../core/resolution/config';
import { resolveImport } from '../../core/resolution/resolve-import';
import { beforeLoader } from './loaders';
import { escapePath } from './paths';

const DEFAULT_EXTENSIONS = ['.handlebars', '.hbs', ''];

interface Options {
  extensions?: string | string[];
}

/** `handlebars-loader` asks webpack for partials as if they were scripts, so its way is changed. */
export function teachHandlebarsLoader(compiler: Compiler, settings: Settings): void {
  beforeLoader<Options>(compiler, 'handlebars-loader', (context) =>
    findPartials(context, settings),
  );
}

/** For `{{> ui/card}}` it tries `./ui/card` with each of its extensions. Ours is the last word. */
function findPartials(context: LoaderContext<Options>, settings: Settings): void {
  const resolve = context.resolve.bind(context);
  // Only a partial is tried with an extension. Any other name is a helper's.
  const partials = new Set<string>();

  function partialOnLastTry(request: string): string | undefined {
    const { extensions: given = DEFAULT_EXTENSIONS } = context.getOptions();
    const extensions = typeof given === 'string' ? given.split(/[ ,;]/) : given;
    const extension = partials.has(request)
      ? ''
      : extensions.find((each) => each && request.endsWith(each));
    if (extension === undefined) return undefined;
    const name = request.slice(0, request.length - extension.length);
    partials.add(name);
    return extension === extensions.at(-1) ? name : undefined;
  }

  context.resolve = (folder, asked, done) => {
    const request = partialOnLastTry(asked.replace(/^\.\//, ''));
    resolve(folder, asked, (failure, own) => {
      const isTemplate = own && languageOfFile(own) !== 'javaScript';
      if (request === undefined || isTemplate) return done(failure, own);
      const wanted = { request, key: 'handlebars', importer: context.resourcePath };
      void resolveImport(wanted, settings).then((outcome) => {
        if (outcome.file !== undefined) return resolve(folder, escapePath(outcome.file), done);
        for (const file of outcome.watchPaths?.files ?? []) context.addMissingDependency(file);
        if (!outcome.error) return done(failure, own);
        // The loader would say only "not found".
        context.emitError(outcome.error);
        done(outcome.error);
      });
    });
  };
}
