import Handlebars from 'handlebars';
import mapValues from 'lodash/mapValues';
import { PartialCollector, type Template } from '../../adapters/handlebars/partial-collector';
import { outcomeOf, withoutImporter } from '../../adapters/requests';
import { PREVIEW_PARTIAL } from '../../model/entry-points';
import { getOwn } from '../../model/records';
import type { Place } from '../../scan/reference';
import type { Project } from '../project';
import { Failure } from './failure';
import { loadHelpers, type Helper } from './helpers';
import type { Track } from './outputs';

interface HelperOptions {
  name: string;
  loc?: { start: Place };
}

type ResolvePartial = (partial: unknown, context: unknown, options: { name: string }) => unknown;

export type Render = (context: unknown) => string;

/** One ingredient's own Handlebars, with the helpers and every partial that its templates reach. */
export class Templates {
  readonly #handlebars = Handlebars.create();
  readonly #reached: Template[] = [];

  constructor(
    private readonly project: Project,
    private readonly track: Track,
  ) {
    const helpers = { helperMissing, ...loadHelpers(project, track) };
    this.#handlebars.registerHelper(mapValues(helpers, (helper) => this.#placingErrors(helper)));
  }

  /** Compiles `file`. Given `ownTemplate`, it is a `preview.hbs`, and that is its partial. */
  async compile(file: string, ownTemplate?: string): Promise<Render> {
    if (ownTemplate) {
      const { source } = this.#collect((collector) => collector.addFile(ownTemplate));
      this.#handlebars.registerPartial(PREVIEW_PARTIAL, source);
    }
    const template = this.#handlebars.compile(
      this.#collect((collector) => collector.addFile(file)).source,
    );
    this.#resolveLateNames(file);
    await this.#trackMissingPartials();
    return (context) => {
      try {
        return template(context);
      } catch (error) {
        throw this.#placeMissingPartial(error) ?? Failure.of(error, file);
      }
    };
  }

  #collect(start: (collector: PartialCollector) => Template): Template {
    const collector = new PartialCollector(this.#handlebars, this.project.settings);
    try {
      const template = start(collector);
      collector.register().forEach(this.track);
      for (const each of collector.templates) if (each.file) this.#reached.push(each);
      return template;
    } catch (error) {
      const {
        message,
        file,
        line,
        column = 1,
      } = error as Error & Partial<Place> & { file?: string };
      const cause = withoutImporter(message).replace(`${file}:${line}:${column}: `, '');
      throw new Failure(cause, file, line ? { line, column } : undefined, error);
    }
  }

  /** A name that is chosen at run time is resolved then. */
  #resolveLateNames(from: string): void {
    const { VM: runtime } = Handlebars as unknown as { VM: { resolvePartial: ResolvePartial } };
    const resolvePartial: ResolvePartial = (partial, context, options) => {
      const found = runtime.resolvePartial(partial, context, options);
      if (found || typeof options.name !== 'string' || /["\\]/.test(options.name)) return found;
      const registered = (): unknown => getOwn(this.#handlebars.partials, options.name);
      if (!registered())
        this.#collect((collector) => collector.addTemplate(`{{> "${options.name}"}}`, from));
      return registered();
    };
    Object.assign(this.#handlebars, { VM: { ...runtime, resolvePartial } });
  }

  /** An error or a fallback block gives way once its ingredient is created. */
  async #trackMissingPartials(): Promise<void> {
    for (const { file: importer, references } of this.#reached) {
      for (const { request } of references) {
        if (getOwn(this.#handlebars.partials, request)) continue;
        const outcome = await outcomeOf(
          { request, key: 'handlebars', importer },
          this.project.settings,
        );
        if (outcome.file === undefined) outcome.awaited?.files.forEach(this.track);
      }
    }
  }

  /** Handlebars tells a helper its line but not its file, so the file is the one with that call. */
  #placingErrors(helper: Helper): Helper {
    const reached = this.#reached;
    return function (...args) {
      try {
        return helper.apply(this, args);
      } catch (error) {
        const { name, loc } = args.at(-1) as HelperOptions;
        if (!loc) throw error;
        const { line, column } = loc.start;
        const caller = reached.find(({ source }) =>
          source.split(/\r\n?|\n/)[line - 1]?.includes(name, column),
        );
        throw caller ? Failure.of(error, caller.file, { line, column: column + 1 }) : error;
      }
    };
  }

  #placeMissingPartial(error: unknown): Failure | undefined {
    for (const { file, references } of this.#reached) {
      const reference = references.find(
        ({ request }) =>
          (error as Error | null)?.message === `The partial ${request} could not be found`,
      );
      if (reference) return Failure.of(error, file, reference);
    }
    return undefined;
  }
}

/** As Handlebars' own, which takes a name with no arguments for a missing value, with the remedy. */
function helperMissing(...args: unknown[]): undefined {
  if (args.length === 1) return;
  const { name } = args.at(-1) as HelperOptions;
  throw new Error(`Missing helper: "${name}". Add it with --helpers, or the option \`helpers\`.`);
}
