// One compiled view of an application, for `createEngine`.

import path from 'node:path';
import Handlebars from 'handlebars';
import { getOwn } from '../../core/model/collections';
import { isTemplateFile } from '../../core/model/languages';
import type { Settings } from '../../core/resolution/config';
import { settingsFor } from '../../core/resolution/resolve-import';
import { realPath } from '../../fs/disk';
import { Memo } from '../../fs/memo';
import { missingIngredientHintFor } from '../missing-templates';
import { Views } from '../views';
import { onMissingPartial, type CompiledTemplate } from './on-missing-partial';
import { locationOf, type PartialUse, type PartialWalker, type Template } from './partials';
import { Registration, type HandlebarsEnvironment } from './register';

export interface ViewOptions {
  /** It is not changed. The view starts with its helpers and partials. */
  base: HandlebarsEnvironment;
  helpers: object;
  settings: Settings;
  assetUrl: (name: unknown) => string;
}

const MISSING_VIEW_HINT =
  'Install its pantry, add its folder to "roux.loadPaths", or register it with Handlebars.';

/** It has a Handlebars of its own, so that one name may mean different files in different views. */
export class View {
  readonly #handlebars = Handlebars.create();
  readonly #views: Views;
  readonly #template: CompiledTemplate;
  /** The fixed names that cannot be resolved. Each may yet be an inline partial. */
  readonly #missing = new Map<string, PartialUse>();
  /** How many times templates have been added. */
  #version = 0;
  /** The template that is being rendered, which a computed name is resolved from. */
  #importer: string;

  constructor(
    file: string,
    private readonly options: ViewOptions,
  ) {
    const { base, helpers } = options;
    const handlebars = this.#handlebars;
    handlebars.registerHelper({ ...base.helpers, ...helpers } as Handlebars.HelperDeclareSpec);
    handlebars.registerPartial(base.partials as typeof Handlebars.partials);
    onMissingPartial(handlebars, (name, hasFallback) => this.#findPartial(name, hasFallback));
    const real = (this.#importer = realPath(path.resolve(file)));
    this.#views = new Views([real]);
    const { files } = this.#add((walker) => {
      walker.addFile(real);
      walker.addPantryOf(real);
    });
    this.#template = this.#compile(files.get(real)!);
  }

  render(context: object): string {
    // A computed name may lead to a new pantry. A render that is under way cannot take its helpers,
    // so it then starts again.
    for (;;) {
      const version = this.#version;
      try {
        const html = this.#template(context);
        if (version === this.#version) return html;
      } catch (error) {
        if (version === this.#version) throw error;
      }
    }
  }

  #add(walk: (walker: PartialWalker) => void): PartialWalker {
    const handlebars = this.#handlebars;
    const { settings, assetUrl } = this.options;
    const before = { ...handlebars.partials };
    const registration = new Registration(
      handlebars,
      { ...settings, from: this.#importer, memo: new Memo() },
      assetUrl,
      {
        views: this.#views,
        render: ({ name, data = {} }) => this.#partial(name)(data),
      },
    );
    const walker = registration.register((each) => {
      walk(each);
      for (const use of each.missing) this.#addMissing(use);
    });
    // Handlebars would compile a string again in every render that has inline partials.
    for (const [name, source] of Object.entries(handlebars.partials)) {
      if (typeof source !== 'string') continue;
      const template = walker.partials.get(name) ?? { source, file: undefined };
      handlebars.registerPartial(name, this.#compile(template));
    }
    if (Object.keys(handlebars.partials).length > Object.keys(before).length) this.#version++;
    return walker;
  }

  /** A misspelt ingredient fails at once, even in a branch that is not rendered or with a fallback. */
  #addMissing(use: PartialUse): void {
    if (this.#hintFor(use)?.startsWith('Did you mean')) throw this.#notFound(use);
    if (!this.#missing.has(use.name)) this.#missing.set(use.name, use);
  }

  /** Handlebars' own errors do not say which template they are in. */
  #compile({ source, file }: Pick<Template, 'source' | 'file'>): CompiledTemplate {
    const { Exception } = this.#handlebars;
    const template = this.#handlebars.compile(source);
    return (context, options) => {
      const outer = this.#importer;
      this.#importer = file ?? outer;
      try {
        return template(context, options);
      } catch (error) {
        if (!file || !(error instanceof Exception)) throw error;
        const {
          message,
          lineNumber: line,
          column = 0,
        } = error as { message: string; lineNumber?: number; column?: number };
        const location = line ? locationOf(file, { line, column: column + 1 }) : file;
        throw new Error(`${location}: ${message.replace(/ - \d+:\d+$/, '')}`, { cause: error });
      } finally {
        this.#importer = outer;
      }
    };
  }

  #partial(name: string): CompiledTemplate {
    const registered = getOwn(this.#handlebars.partials, name) as CompiledTemplate | undefined;
    return registered ?? this.#findPartial(name, false)!;
  }

  #findPartial(name: string, hasFallback: boolean): CompiledTemplate | undefined {
    const use = this.#missing.get(name);
    const found = use ? undefined : this.#resolveComputed(name);
    if (found || hasFallback) return found;
    throw this.#notFound(use ?? { name, importer: this.#importer });
  }

  /** The name may come from a request, so it can only be a template's, with no `..`. */
  #resolveComputed(name: string): CompiledTemplate | undefined {
    const isAllowed =
      !/(^|\/)\.|[\\\0]/.test(name) && (!path.extname(name) || isTemplateFile(name));
    if (!isAllowed || name === '@partial-block') return undefined;
    this.#add((walker) => {
      walker.addDynamicName(name, this.#importer);
      // It is not remembered, since there is no limit to such names.
      if (!walker.partials.has(name)) walker.missing.length = 0;
    });
    return getOwn(this.#handlebars.partials, name) as CompiledTemplate | undefined;
  }

  #hintFor({ name, importer }: Pick<PartialUse, 'name' | 'importer'>): string | undefined {
    return missingIngredientHintFor(
      name,
      settingsFor(importer ?? this.#importer, this.options.settings),
    );
  }

  #notFound(use: Pick<PartialUse, 'name' | 'importer'> & Partial<PartialUse>): Error {
    const { name, importer: file, position } = use;
    const location = position ? locationOf(file, position) : file;
    const hint = this.#hintFor(use) ?? MISSING_VIEW_HINT;
    const message = `${location}: The partial ${JSON.stringify(name)} cannot be resolved. ${hint}`;
    return Object.assign(new Error(message), { file, ...position });
  }
}
