// A Babel plugin for TypeScript's parameter decorators, which Babel parses but does not compile.
// babel-plugin-parameter-decorator is not enough: it fails on a class that has a decorator too.

import type * as Babel from '@babel/core';

/** Moves a parameter's decorators to its method, or to its class for a constructor, as `tsc` does. */
export function parameterDecorators({ template, types }: typeof Babel): Babel.PluginObj {
  const hoist = ({ node, parentPath }: Babel.NodePath<Babel.types.ClassMethod>): boolean => {
    const parameters = node.params as Pick<Babel.types.Identifier, 'decorators'>[];
    const hoisted = parameters.flatMap((parameter, index) =>
      (parameter.decorators?.splice(0) ?? []).map(({ expression }) =>
        types.decorator(
          template.expression.ast`
            ((decorate) => (target, key) => void decorate(target, key, ${String(index)}))(${expression})`,
        ),
      ),
    );
    if (hoisted.length === 0) return false;
    const owner = node.kind === 'constructor' ? (parentPath.parent as Babel.types.Class) : node;
    owner.decorators = [...(owner.decorators ?? []), ...hoisted];
    return true;
  };

  return {
    visitor: {
      // This runs before the TypeScript plugin, which removes imports that look unused.
      Program(program) {
        program.traverse({
          ClassMethod(method) {
            if (hoist(method)) program.scope.crawl();
          },
        });
      },
    },
  };
}
