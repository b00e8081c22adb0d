import type { ResolveRequest } from 'enhanced-resolve';
import type { Compiler, Resolver } from 'webpack';
import type { Settings } from '../../core/resolution/config';
import { splitQuery } from '../../core/resolution/specifier';
import { resolveImport, resolveCssImport } from '../../core/resolution/resolve-import';
import { importerOf } from './paths';
import { isRedirect, mayRedirect } from './redirects';

export function teachResolvers(compiler: Compiler, settings: Settings): void {
  compiler.resolverFactory.hooks.resolver.for('normal').tap('roux', (resolver, _, options) => {
    teach(resolver, options.dependencyType ?? '', settings);
  });
}

function teach(resolver: Resolver, dependencyType: string, settings: Settings): void {
  // Loaders resolve through webpack too, and a style sheet must never get `index.js`.
  const defaultKey = dependencyType === 'sass' ? 'sass' : 'javaScript';
  const find = /css|less|stylus/.test(dependencyType) ? resolveCssImport : resolveImport;
  // At `raw-module`, aliases have been applied and `node_modules` has not been searched yet.
  const hook = resolver.getHook('raw-module');
  const passedOn = new WeakSet<object>();
  hook.tapAsync({ name: 'roux', stage: -1 }, (asked, context, done) => {
    if (passedOn.has(asked)) return done();
    const { request, key = defaultKey, query } = splitQuery(`${asked.request}${asked.query ?? ''}`);
    const importer = importerOf(
      (asked.context as { issuer?: string } | undefined)?.issuer,
      asked.path,
    );

    const resolveWithoutRoux = (): Promise<ResolveRequest | undefined> =>
      new Promise((resolve) => {
        passedOn.add(asked);
        hook.callAsync(asked, context, (_failure, own) => resolve(own ?? undefined));
      });

    const wanted = { request, key, importer };
    void find(wanted, settings).then(async (outcome) => {
      if ((outcome.file ?? outcome.error) && mayRedirect(resolver.options)) {
        const own = await resolveWithoutRoux();
        if (own?.path && isRedirect(own.path, wanted, outcome)) return done(null, own);
      }
      if (outcome.file !== undefined) {
        const found = { ...asked, path: outcome.file, request: undefined, query, module: false };
        return resolver.doResolve(
          resolver.getHook('relative'),
          found,
          'ingredient path',
          context,
          done,
        );
      }
      const { error, fallbackPackage, watchPaths } = outcome;
      for (const file of watchPaths?.files ?? []) context.missingDependencies?.add(file);
      const own = fallbackPackage && (await resolveWithoutRoux());
      return own ? done(null, own) : done(error);
    });
  });
}
