import type { Compiler } from 'webpack';
import { toSettings, type Config } from '../../core/resolution/config';
import { teachHandlebarsLoader } from './partials';
import { teachResolvers } from './resolver';
import { teachRspack } from './rspack';
import { explainSassMisses } from './styles';

/** A plugin that suits webpack and Rspack, whichever is installed. */
export interface RouxPlugin {
  apply(compiler: object): void;
}

/**
 * Lets webpack 5 and Rspack import ingredient paths, in `sass-loader` and `handlebars-loader` too.
 *
 * @example
 * module.exports = { entry: './main.js', plugins: [rouxPlugin()] };
 */
export function rouxPlugin(config?: Config): RouxPlugin {
  const settings = toSettings(config);
  return {
    apply(compiler: Compiler) {
      if (!compiler.webpack) throw new Error('roux/webpack needs webpack 5.1 or later, or Rspack.');
      if ('rspack' in compiler) teachRspack(compiler, settings);
      else teachResolvers(compiler, settings);
      teachHandlebarsLoader(compiler, settings);
      explainSassMisses(compiler);
    },
  };
}
