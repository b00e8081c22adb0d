type Load = (specifier: string) => unknown;

/**
 * The `define` and `require` that an AMD file expects, on top of CommonJS.
 * Its source text is bundled for the browser too, so it uses nothing outside itself.
 */
export function amdScope(
  module: { exports: unknown },
  load: Load,
): [define: unknown, require: unknown] {
  const builtIns = new Map<string, unknown>([
    ['require', amdRequire],
    ['exports', module.exports],
    ['module', module],
  ]);
  const get: Load = (specifier) => builtIns.get(specifier) ?? load(specifier);

  function amdRequire(
    specifiers: string | string[],
    callback?: (...modules: unknown[]) => void,
  ): unknown {
    if (!Array.isArray(specifiers)) return get(specifiers);
    const modules = specifiers.map(get);
    return callback?.(...modules);
  }

  function define(...args: unknown[]): void {
    const factory = args.pop();
    const dependencies = (args.find(Array.isArray) as string[] | undefined) ?? [...builtIns.keys()];
    const value: unknown =
      typeof factory === 'function'
        ? factory.apply(module.exports, dependencies.map(get))
        : factory;
    if (value !== undefined) module.exports = value;
  }

  return [Object.assign(define, { amd: {} }), amdRequire];
}
