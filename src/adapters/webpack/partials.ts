import type { Compiler, LoaderContext } from 'webpack';
import { TEMPLATE_EXTENSIONS } from '../../model/languages';
import type { Settings } from '../../resolution/config';
import { outcomeOf } from '../requests';
import { escapePath } from './paths';

const LOADER = /[\\/]handlebars-loader[\\/]/;

/** `handlebars-loader` asks webpack for partials as if they were scripts, so its way is changed. */
export function teachHandlebarsLoader(compiler: Compiler, settings: Settings): void {
  compiler.hooks.compilation.tap('roux', (compilation) => {
    const { loader } = compiler.webpack.NormalModule.getCompilationHooks(compilation);
    loader.tap('roux', (context, module) => {
      const isTemplate = module.loaders.some(({ loader }) => LOADER.test(loader));
      if (isTemplate) findPartials(context, settings);
    });
  });
}

/** For `{{> ui/card}}` it tries `./ui/card.handlebars`, `./ui/card.hbs`, then `./ui/card`. */
function findPartials(context: LoaderContext<unknown>, settings: Settings): void {
  const resolve = context.resolve.bind(context);
  // Only a partial is tried with an extension first. Any other name is a helper's.
  const partials = new Set<string>();

  context.resolve = (folder, asked, done) => {
    const request = asked.replace(/^\.\//, '');
    if (!partials.has(request)) {
      const extension = TEMPLATE_EXTENSIONS.find((each) => request.endsWith(each));
      if (extension) partials.add(request.slice(0, -extension.length));
      return resolve(folder, asked, done);
    }
    const wanted = { request, key: 'handlebars', importer: context.resourcePath };
    void outcomeOf(wanted, settings).then((outcome) => {
      if (outcome.file !== undefined) return resolve(folder, escapePath(outcome.file), done);
      for (const file of outcome.awaited?.files ?? []) context.addMissingDependency(file);
      if (!outcome.error) return resolve(folder, asked, done);
      // The loader would say only "not found".
      context.emitError(outcome.error);
      done(outcome.error);
    });
  };
}
