import type { Compiler, LoaderContext } from 'webpack';

/** Calls `teach` for each module that the loader of that package is about to run on. */
export function beforeLoader<Options>(
  compiler: Compiler,
  name: string,
  teach: (context: LoaderContext<Options>) => void,
): void {
  compiler.hooks.compilation.tap('roux', (compilation) => {
    const { loader } = compiler.webpack.NormalModule.getCompilationHooks(compilation);
    loader.tap('roux', (context, { loaders }) => {
      const isUsed = loaders.some((each) => each.loader.split(/[\\/]/).includes(name));
      if (isUsed) teach(context);
    });
  });
}

export type ResolveStyles = (folder: string, request: string) => Promise<string>;

/** Puts `wrap` around the resolvers that `sass-loader` or `css-loader` asks for its imports. */
export function aroundResolver(
  compiler: Compiler,
  language: 'sass' | 'css',
  wrap: (resolve: ResolveStyles, context: LoaderContext<unknown>) => ResolveStyles,
): void {
  beforeLoader(compiler, `${language}-loader`, (context) => {
    const getResolve = context.getResolve.bind(context);
    context.getResolve = (options) => {
      if (options?.dependencyType !== language) return getResolve(options);
      const resolve = wrap(getResolve(options), context);
      return ((folder: string, request: string, done?: (error: unknown, file?: string) => void) => {
        const found = resolve(folder, request);
        return done ? void found.then((file) => done(null, file), done) : found;
      }) as ReturnType<typeof getResolve>;
    };
  });
}
