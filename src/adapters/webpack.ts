import path from 'node:path';
import type { Compiler, Resolver, WebpackPluginInstance } from 'webpack';
import { toSettings, type Config, type Settings } from '../resolution/config';
import { splitQuery } from '../resolution/request-syntax';
import { outcomeOf } from './requests';

/**
 * Lets webpack 5 import ingredient paths.
 *
 * @example
 * module.exports = { entry: './main.js', plugins: [rouxPlugin()] };
 */
export function rouxPlugin(config?: Config): WebpackPluginInstance {
  const settings = toSettings(config);
  return {
    apply(compiler: Compiler) {
      compiler.resolverFactory.hooks.resolver.for('normal').tap('roux', (resolver, _, options) => {
        const key = entryPointFor(options.dependencyType ?? '');
        if (key) teach(resolver, key, settings);
      });
    },
  };
}

/** Loaders resolve through webpack too, and a style sheet must never get `index.js`. */
function entryPointFor(dependencyType: string): string | undefined {
  if (dependencyType === 'sass') return 'sass';
  return /css|less|stylus/.test(dependencyType) ? undefined : 'javaScript';
}

function teach(resolver: Resolver, defaultKey: string, settings: Settings): void {
  // At `raw-module`, aliases have been applied and `node_modules` has not been searched yet.
  const hook = resolver.getHook('raw-module');
  hook.tapAsync({ name: 'roux', stage: -1 }, (asked, context, done) => {
    const { request, key = defaultKey, query } = splitQuery(`${asked.request}${asked.query ?? ''}`);
    const issuer = (asked.context as { issuer?: string } | undefined)?.issuer;
    const importer = issuer && path.isAbsolute(issuer) ? issuer : asked.path || undefined;

    void outcomeOf({ request, key, importer }, settings).then((outcome) => {
      if (outcome.file === undefined) {
        for (const file of outcome.awaited?.files ?? []) context.missingDependencies?.add(file);
        return done(outcome.error);
      }
      const found = { ...asked, path: outcome.file, request: undefined, query, module: false };
      resolver.doResolve(resolver.getHook('relative'), found, 'ingredient path', context, done);
    });
  });
}
