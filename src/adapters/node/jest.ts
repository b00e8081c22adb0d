import { BY_PATH, resolveWith } from './runtime';

/**
 * Lets Jest load ingredient paths.
 *
 * @example
 * module.exports = { resolver: 'roux/jest' };
 */
function rouxResolver<
  Options extends { basedir: string; defaultResolver(request: string, options: Options): string },
>(request: string, options: Options): string {
  const resolve = (each: string): string => options.defaultResolver(each, options);
  return resolveWith(resolve, request, options.basedir, BY_PATH);
}

export = rouxResolver;
