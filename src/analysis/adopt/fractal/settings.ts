// Reads what a Fractal project sets in code: https://fractal.build/guide/project-settings.html

import path from 'node:path';
import type * as t from '@babel/types';
import get from 'lodash/get';
import merge from 'lodash/merge';
import set from 'lodash/set';
import { hasExtension } from '../../../core/model/languages';
import { usesFractal } from '../../../examples';
import { isConfigName, parseName } from '../../../examples/fractal/files';
import { isPlain } from '../../../examples/merge';
import { childPath, segmentsBetween } from '../../../fs/disk';
import {
  keyOf,
  knownPartOf,
  UNKNOWN,
  type StaticModule,
} from '../../../languages/javascript/evaluate';
import { positionFinder } from '../../../languages/reference';
import type { Library, Note } from '../library';

const FRACTAL_PACKAGE = /@(frctl|fractality)\//;
const SETTING_CALL =
  /components\s*\.\s*(set|engine)\s*\(|["'`]components\.path|@(frctl|fractality)\//;

/** The settings that adopting carries over. */
const USED_SETTING = /^(components\.(path|ext|default)|web\.static)\b/;

/** The options of Fractal's adapters, and the methods of the engines, that add to templates. */
const REGISTRIES = new Set(['helpers', 'partials', 'filters', 'globals', 'extensions']);
const REGISTERING_METHOD = /^(register(Helper|Partial)|add(Filter|Global|Extension))$/;

export interface Registration {
  /** Unknown for a list that is computed. */
  name: string | undefined;
  /** `helper`, `filter` and so on. */
  kind: string;
  location: Note['locations'][number];
}

export class FractalSettings {
  readonly registrations: Registration[] = [];
  /** The source of the files that set Fractal up. */
  text = '';
  readonly #values = {};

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
    const locationOf = (node: t.Node): Registration['location'] => ({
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
        const scope = /\b(components|web|docs)$/.exec(
          module.text.slice(callee.object.start!, callee.object.end!),
        )?.[1];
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
      } else if (
        node.arguments.length === 1 &&
        /handlebars|hbs|nunj|\bnjk?\b|adapter|engine/i.test(
          module.text.slice(callee.start!, callee.end!),
        )
      ) {
        const options = valueOf(0);
        if (!isPlain(options)) continue;
        merge(this.#values, { engine: knownPartOf({ env: options.env, paths: options.paths }) });
        for (const [key, value] of Object.entries(options))
          if (REGISTRIES.has(key)) register(key.slice(0, -1), value ?? UNKNOWN, node);
      }
    }
  }
}

/** The settings of the package's Fractal project, if it is one. */
export function findFractal(library: Library): FractalSettings | undefined {
  const main: unknown = get(library.manifest, 'fractal.main');
  const files = [...library.folders].flatMap(([folder, names]) => {
    const segments = segmentsBetween(library.folder, folder);
    if (segments.length > 2) return [];
    return names
      .filter((name) => hasExtension(name, 'javaScript'))
      .filter((name) => segments.length === 0 || /fractal/i.test([...segments, name].join()))
      .map((name) => childPath(folder, name));
  });
  if (typeof main === 'string') files.push(path.resolve(library.folder, main));
  const setups = [...new Set(files)].filter((file) => SETTING_CALL.test(library.textOf(file)));
  const isFractal =
    setups.some((file) => /fractal/i.test(library.textOf(file))) ||
    usesFractal(library) ||
    library.dependencies.some((name) => FRACTAL_PACKAGE.test(name)) ||
    configuredViewsIn(library).length > 0;
  return isFractal ? new FractalSettings(library, setups) : undefined;
}

/** The views that have a configuration with a context or variants beside them. */
export function configuredViewsIn(library: Library): string[] {
  return [...library.folders].flatMap(([folder, names]) =>
    names.filter(isConfigName).flatMap((config) => {
      const name = /^_?(.+)\.config\./.exec(config)?.[1] ?? parseName(path.basename(folder)).name;
      const view = names.find(
        (each) =>
          /\.(hbs|handlebars|njk|nunj|nunjucks|html)$/.test(each) &&
          parseName(each, path.extname(each)).name === name,
      );
      const isFractal =
        view && /\b(context|variants)["']?\s*:/.test(library.textOf(childPath(folder, config)));
      return isFractal ? childPath(folder, view) : [];
    }),
  );
}
