// Reads what a Fractal project sets in code: https://fractal.build/guide/project-settings.html

import type * as t from '@babel/types';
import get from 'lodash/get';
import merge from 'lodash/merge';
import set from 'lodash/set';
import { isPlain } from '../../../examples/merge';
import { keyOf, knownPartOf, type StaticModule } from '../../../languages/javascript/evaluate';
import { positionFinder } from '../../../languages/reference';
import type { Library, NoteLocation } from '../library';

/** The settings that adopting carries over. */
const USED_SETTING = /^(components\.(path|ext|default)|web\.static)\b/;

/** A call that makes an adapter, as `require('@frctl/nunjucks')({ filters })` does. */
const ADAPTER = /handlebars|hbs|nunj|\bnjk?\b|adapter|engine/i;

/** The options of Fractal's adapters, and the methods of the engines, that add to templates. */
const REGISTRIES = new Set(['helpers', 'partials', 'filters', 'globals', 'extensions']);
const REGISTERING_METHOD = /^(register(Helper|Partial)|add(Filter|Global|Extension))$/;

export interface Registration {
  /** Unknown for a list that is computed. */
  name: string | undefined;
  /** `helper`, `filter` and so on. */
  kind: string;
  location: NoteLocation;
}

export class FractalSettings {
  readonly registrations: Registration[] = [];
  /** The source of the files that set Fractal up. */
  text = '';
  readonly #values = { project: { title: 'Component Library' } };

  constructor(
    private readonly library: Library,
    readonly files: readonly string[],
  ) {
    for (const file of files) this.#read(file, library.modules.open(file));
  }

  /** By its full key, such as `components.ext`. The adapter's options are under `engine`. */
  get(key: string): unknown {
    return key === '' ? this.#values : get(this.#values, key);
  }

  #read(file: string, module: StaticModule): void {
    this.text += module.text;
    const positionAt = positionFinder(module.text);
    const locationOf = (node: t.Node): NoteLocation => ({
      file,
      ...positionAt(node.start!),
    });
    const register = (kind: string, value: unknown, node: t.Node): void => {
      const names =
        typeof value === 'string' ? [value] : isPlain(value) ? Object.keys(value) : [undefined];
      for (const name of names) this.registrations.push({ name, kind, location: locationOf(node) });
    };

    for (const node of module.nodes.toSorted((a, b) => a.start! - b.start!)) {
      if (node.type !== 'CallExpression') continue;
      const { callee } = node;
      const method = callee.type === 'MemberExpression' ? (keyOf(callee.property) ?? '') : '';
      const valueOf = (index: number): unknown => module.evaluate(node.arguments[index]);
      if (method === 'set' && callee.type === 'MemberExpression') {
        const scope = scopeOf(callee.object, module);
        const given = valueOf(0);
        if (typeof given !== 'string') continue;
        const key = scope ? `${scope}.${given}` : given;
        const value = knownPartOf(valueOf(1), () => {
          if (USED_SETTING.test(key))
            this.library.note(
              `Code computes "${key}", so all or part of it is left out.`,
              locationOf(node),
            );
        });
        if (value !== undefined) set(this.#values, key, value);
      } else if (method === 'create' && isPlain(valueOf(0))) {
        merge(this.#values, knownPartOf(valueOf(0)));
      } else if (REGISTERING_METHOD.test(method)) {
        register(method.replace(/^[a-z]+/, '').toLowerCase(), valueOf(0), node);
      } else if (ADAPTER.test(module.text.slice(callee.start!, callee.end!))) {
        const options = valueOf(0);
        if (!isPlain(options)) continue;
        merge(this.#values, { engine: knownPartOf({ env: options.env, paths: options.paths }) });
        for (const [key, value] of Object.entries(options))
          if (REGISTRIES.has(key)) register(key.slice(0, -1), value, node);
      }
    }
  }
}

/** `web` for `fractal.web`, and for a variable that holds it. */
function scopeOf(object: t.Node, { nodes }: StaticModule): string | undefined {
  const declarator = nodes.find(
    (each): each is t.VariableDeclarator =>
      each.type === 'VariableDeclarator' &&
      object.type === 'Identifier' &&
      keyOf(each.id) === object.name,
  );
  const value = declarator?.init ?? object;
  const name = keyOf(value.type === 'MemberExpression' ? value.property : value) ?? '';
  return /^(components|web|docs)$/.test(name) ? name : undefined;
}
