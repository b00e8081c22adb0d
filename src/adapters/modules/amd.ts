type Load = (request: string) => unknown;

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
  const take: Load = (request) => builtIns.get(request) ?? load(request);

  function amdRequire(
    wanted: string | string[],
    callback?: (...modules: unknown[]) => void,
  ): unknown {
    if (!Array.isArray(wanted)) return take(wanted);
    const modules = wanted.map(take);
    return callback?.(...modules);
  }

  function define(...args: unknown[]): void {
    const factory = args.pop();
    const requests = (args.find(Array.isArray) as string[] | undefined) ?? [...builtIns.keys()];
    const value: unknown =
      typeof factory === 'function' ? factory.apply(module.exports, requests.map(take)) : factory;
    if (value !== undefined) module.exports = value;
  }

  return [Object.assign(define, { amd: {} }), amdRequire];
}
