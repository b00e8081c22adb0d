import type { Compiler } from 'webpack';
import { RouxError } from '../../core/model/roux-error';
import { aroundResolver } from './loaders';

/** What `sass-loader` tries before a URL as it was written: `_name`, and `name.import`. */
const GUESS = /\/_[^/]*$|\.import(?:\.\w+)?$/;

/** `sass-loader` hides why a resolver failed. It is a warning, since a load path may yet serve. */
export function explainSassMisses(compiler: Compiler): void {
  aroundResolver(
    compiler,
    'sass',
    (resolve, context) => (folder, request) =>
      resolve(folder, request).catch((error: unknown) => {
        if (error instanceof RouxError && !GUESS.test(request)) context.emitWarning(error);
        throw error;
      }),
  );
}
