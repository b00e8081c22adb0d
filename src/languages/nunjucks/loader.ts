// A Nunjucks loader, for applications and previews:
// https://mozilla.github.io/nunjucks/api.html#writing-a-loader

import path from 'node:path';
import type { TemplateFiles } from '../jinja/template-files';
import { withImporter } from './render';

/** The parts of a Nunjucks `Environment` that a pantry's setup adds to. */
interface Registries {
  filters: object;
  globals: object;
  tests: object;
  extensions: object;
}

interface Source {
  /** Text, or a template in the form that `nunjucks.precompile` gives. */
  src: string | { type: 'code'; obj: { root: (...args: never[]) => void } };
  path: string;
  noCache: boolean;
}

// A loader is never given the environment, but a precompiled template is. So a template that needs
// something added to it is loaded in three parts: this wrapper, a precompiled template that prepares
// the environment, and the real source, which is compiled only then.
const PREPARE = '\0prepare';
const SOURCE = '\0source';
const WRAPPER = `{% include "${PREPARE}" %}{% extends "${SOURCE}" %}`;

export class Loader {
  /** Nunjucks keeps its compiled templates here, and replaces it in `invalidateCache`. */
  declare cache: object | undefined;
  #lastCache: object | undefined;

  /** @param globals To add to the environment when a template names one, unless it has its own. */
  constructor(
    private readonly files: TemplateFiles,
    private readonly globals: Readonly<Record<string, unknown>> = {},
    private readonly noCache = false,
  ) {}

  /** Nunjucks tells a loader who the importer is only for a name that it calls relative. */
  isRelative(): boolean {
    return true;
  }

  /** A name that is not a pantry's is returned as it is, for the next loader. */
  resolve(importer: string, name: string): string {
    if (name === PREPARE || name === SOURCE) return importer + name;
    return this.#find(name, importer) ?? name;
  }

  getSource(name: string): Source | null {
    const { files, noCache } = this;
    const [, given = '', part] = /^([^\0]*)(.*)$/s.exec(name)!;
    // A name that is rendered directly has no importer, so `resolve` has not seen it.
    const file = files.has(given) ? given : this.#find(given, undefined);
    if (file === undefined) return null;
    if (part === PREPARE) return { src: this.#preparation(file), path: file, noCache };
    const text = files.read(file);
    const needsPreparation =
      part !== SOURCE &&
      (files.pendingSetupOf(file) ?? Object.keys(this.globals).some((each) => text.includes(each)));
    return { src: needsPreparation ? WRAPPER : withImporter(text, file), path: file, noCache };
  }

  #find(name: string, importer: string | undefined): string | undefined {
    const wasInvalidated = this.#lastCache !== undefined && this.#lastCache !== this.cache;
    if (this.noCache || wasInvalidated) this.files.clearCache();
    this.#lastCache = this.cache;
    // A string that is rendered with `{ path }` may have any name.
    const isFile =
      importer !== undefined && (this.files.has(importer) || path.isAbsolute(importer));
    return this.files.resolve(name, isFile ? importer : undefined);
  }

  #preparation(file: string): Source['src'] {
    type Done = (error: unknown, output?: string) => void;
    const root = (environment: Registries, ...rest: [unknown, unknown, unknown, Done]): void => {
      const done = rest[3];
      try {
        Object.assign(environment.globals, { ...this.globals, ...environment.globals });
        const create = (): Registries => Reflect.construct(environment.constructor, [[]]) as never;
        this.files.runSetup(file, environment, registriesOf, create);
      } catch (error) {
        return done(error);
      }
      done(null, '');
    };
    return { type: 'code', obj: { root } };
  }
}

function registriesOf({ filters, globals, tests, extensions }: Registries): object[] {
  return [filters, globals, tests, extensions];
}
