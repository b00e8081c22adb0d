// One compiled view of an application, for `createEngine`.

import path from 'node:path';
import Handlebars from 'handlebars';
import memoize from 'lodash/memoize';
import { getOwn } from '../../core/model/collections';
import { EXTENSIONS, isTemplateFile } from '../../core/model/languages';
import type { Settings } from '../../core/resolution/config';
import { settingsFor } from '../../core/resolution/resolve-import';
import { realPath } from '../../fs/disk';
import { Memo } from '../../fs/memo';
import { missingIngredientHintFor } from '../missing-templates';
import { MISSING_VIEW_ADVICE, Views } from '../views';
import { isBuiltInHelper, type HelperOptions } from './helpers';
import { onMissingPartial, type CompiledTemplate } from './on-missing-partial';
import { locationOf, type PartialUse, type PartialWalker, type Template } from './partials';
import { Registration, type HandlebarsEnvironment } from './register';

export interface ViewOptions {
  /** It is not changed. The view starts with its helpers, partials and decorators. */
  base: HandlebarsEnvironment & { decorators?: object };
  helpers: object;
  settings: Settings;
  assetUrl: (name: unknown) => string;
  /** What `roux check` says of the includes that a view reaches. */
  problemsOf(this: void, file: string): IncludeProblem[];
}

interface IncludeProblem {
  file: string;
  specifier?: string;
  /** If not, the name may yet be an inline partial, or in a branch that never runs. */
  isError: boolean;
  toError(): Error;
}

type Source = Pick<Template, 'source' | 'file'>;

export class View {
  /** Holds the helpers, and the partials whose names mean the same in every template. */
  readonly #shared = Handlebars.create();
  readonly #file: string;
  readonly #views: Views;
  /** By file. */
  readonly #compiled = new Map<string, CompiledTemplate>();
  /** For one importer, by name: the application's own templates, and the names that cannot be resolved. */
  readonly #localNamesOf = memoize<
    (importer: string | undefined) => Map<string, CompiledTemplate | PartialUse>
  >(() => new Map());
  readonly #template: CompiledTemplate;
  #problems: IncludeProblem[] = [];
  /** How many computed names have been resolved. */
  #computedCount = 0;

  constructor(
    file: string,
    private readonly options: ViewOptions,
  ) {
    const { base, helpers } = options;
    const shared = this.#shared;
    Object.assign(shared.helpers, base.helpers, helpers);
    Object.assign(shared.partials, base.partials);
    Object.assign(shared.decorators, base.decorators);
    this.#file = realPath(path.resolve(file));
    this.#views = new Views([this.#file]);
    const walker = this.#register((each) => {
      each.addFile(this.#file);
      each.addPantryOf(this.#file);
    });
    this.#addMissing(walker.missing);
    this.#template = this.#compile(walker.files.get(this.#file)!);
    if (isBuiltInHelper('helperMissing', shared.helpers.helperMissing))
      shared.registerHelper({ helperMissing });
  }

  render(context: object): string {
    // A computed name may lead to a new pantry. A render that is under way cannot take its helpers,
    // so it then starts again.
    for (;;) {
      const count = this.#computedCount;
      try {
        const html = this.#template(context);
        if (count === this.#computedCount) return html;
      } catch (error) {
        if (count === this.#computedCount) throw error;
      }
    }
  }

  #register(walk: (walker: PartialWalker) => void): PartialWalker {
    const shared = this.#shared;
    const settings = { ...this.options.settings, from: this.#file, memo: new Memo() };
    const walker = new Registration(shared, settings, this.options.assetUrl, {
      views: this.#views,
      render: ({ name, data = {} }, importer) =>
        (this.#sharedPartial(name) ?? this.#find(name, importer, false)!)(data),
    }).register(walk);
    // Handlebars would compile a string again in every render that has inline partials.
    for (const [name, source] of Object.entries(shared.partials)) {
      if (typeof source !== 'string') continue;
      const template = walker.partials.get(name) ?? { source, file: undefined };
      shared.registerPartial(name, this.#compile(template));
    }
    for (const { name, importer, template } of walker.viewUses)
      this.#localNamesOf(importer).set(name, this.#compile(template));
    return walker;
  }

  /** A misspelt ingredient fails at once, even in a branch that is not rendered. */
  #addMissing(uses: readonly PartialUse[]): void {
    if (uses.length === 0) return;
    for (const use of uses) this.#localNamesOf(use.importer).set(use.name, use);
    this.#problems = this.options.problemsOf(this.#file);
    const error = uses.map((use) => this.#problemOf(use)).find((each) => each?.isError);
    if (error) throw error.toError();
  }

  #problemOf({ name, importer }: PartialUse): IncludeProblem | undefined {
    return this.#problems.find(({ file, specifier }) => file === importer && specifier === name);
  }

  /** Each template has a Handlebars of its own, whose hook for a missing partial knows the importer. */
  #compile({ source, file }: Source): CompiledTemplate {
    const known = file && this.#compiled.get(file);
    if (known) return known;
    const { helpers, partials, decorators } = this.#shared;
    const handlebars = Object.assign(Handlebars.create(), { helpers, partials, decorators });
    onMissingPartial(handlebars, (name, hasFallback) => this.#find(name, file, hasFallback));
    let template: CompiledTemplate | undefined;
    const compiled: CompiledTemplate = (context, options) => {
      try {
        template ??= handlebars.compile(
          Handlebars.parseWithoutProcessing(source, { srcName: file }),
        );
        return template(context, options);
      } catch (error) {
        // Handlebars' own errors name no file.
        if (!file || !(error instanceof Handlebars.Exception)) throw error;
        throw new Error(`While rendering ${file}: ${error.message}`, { cause: error });
      }
    };
    if (file) this.#compiled.set(file, compiled);
    return compiled;
  }

  #find(
    name: string,
    importer: string | undefined,
    hasFallback: boolean,
  ): CompiledTemplate | undefined {
    const found = this.#localNamesOf(importer).get(name) ?? this.#resolveComputed(name, importer);
    if (typeof found === 'function') return found;
    if (hasFallback) return undefined;
    throw (found && this.#problemOf(found)?.toError()) ?? this.#notFound(name, importer, found);
  }

  /**
   * The name may come from a request. So it can only be a template's, with no `..`, and one that
   * cannot be resolved is not cached.
   */
  #resolveComputed(name: string, importer: string | undefined): CompiledTemplate | undefined {
    if (/(^|\/)[./]|[\\\0]|^@partial-block$/.test(name)) return undefined;
    const isSafe = path.extname(name) === '' || isTemplateFile(name);
    const specifier = isSafe ? name : name + EXTENSIONS.handlebars[0];
    const { viewUses, missing } = this.#register((walker) =>
      walker.addDynamicName(specifier, importer ?? this.#file),
    );
    const own = viewUses[0]?.name === specifier && this.#compile(viewUses[0].template);
    const found = own || this.#sharedPartial(specifier);
    if (!found) return undefined;
    for (const use of missing) this.#localNamesOf(use.importer).set(use.name, use);
    this.#localNamesOf(importer).set(name, found);
    this.#computedCount++;
    return found;
  }

  #sharedPartial(name: string): CompiledTemplate | undefined {
    return getOwn(this.#shared.partials, name) as CompiledTemplate | undefined;
  }

  #notFound(name: string, importer: string | undefined, use: PartialUse | undefined): Error {
    const location = use ? locationOf(importer, use.position) : (importer ?? this.#file);
    const settings = settingsFor(importer ?? this.#file, this.options.settings);
    const hint = missingIngredientHintFor(name, settings) ?? MISSING_VIEW_ADVICE;
    return new Error(`${location}: ${JSON.stringify(name)} cannot be resolved. ${hint}`);
  }
}

/** As Handlebars' own, but with the position of the call. A name with no arguments is just a value. */
function helperMissing(...args: unknown[]): undefined {
  if (args.length === 1) return;
  const { name, loc } = args.at(-1) as HelperOptions;
  const location =
    loc && `${locationOf(loc.source, { ...loc.start, column: loc.start.column + 1 })}: `;
  throw new Error(
    `${location ?? ''}Missing helper: "${name}". Pass it to createEngine in "helpers".`,
  );
}
