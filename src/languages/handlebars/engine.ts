// Renders Handlebars for previews.

import vm from 'node:vm';
import Handlebars from 'handlebars';
import { MANIFEST } from '../../core/declarations/manifest';
import { declaredEngine } from '../../core/declarations/sources';
import { openPantry } from '../../core/discovery/location';
import { formatError } from '../../core/model/roux-error';
import { packageRootOf } from '../../core/resolution/find-pantry';
import { resolveImport, withoutImporter } from '../../core/resolution/resolve-import';
import { childPath } from '../../fs/disk';
import { Memo } from '../../fs/memo';
import { missingTemplateHint } from '../missing-templates';
import type { Position } from '../reference';
import type { RenderCall } from '../render-call';
import { importSetup } from '../setup';
import { SourceError } from '../source-error';
import type { Render, RenderHost, RenderOptions, TemplateEngine } from '../template-engine';
import {
  functionsIn,
  helperModules,
  helperModulesOf,
  registerHelpers,
  rouxHelpers,
  snapshotHandlebars,
  type Helper,
  type HelperOptions,
  type HelperSet,
} from './helpers';
import { onMissingPartial, type CompiledTemplate } from './on-missing-partial';
import {
  locationOf,
  PartialWalker,
  type PartialUse,
  type ReachedPantry,
  type Template,
} from './partials';

export const engine: TemplateEngine = {
  compile: ({ file }, host) => new Environment(host).compile(file),

  async preload(host, { withPantryHelpers }) {
    await loadCallersHelpers(host);
    if (withPantryHelpers) await loadDeclaredHelpers([previewedPantry(host)], host);
  },
};

/** A Handlebars for one template, with every partial that it reaches and their pantries' helpers. */
class Environment {
  readonly #handlebars = Handlebars.create();
  readonly #partials = new Map<string, CompiledTemplate>();
  readonly #walker: PartialWalker;
  /** The files that are being rendered, the innermost last. */
  readonly #stack: string[] = [];
  /** Those of the render that is under way. */
  #options: RenderOptions | undefined;
  #helpers: Record<string, Helper> = {};
  /** How many of the walker's pantries have had their helpers registered. */
  #loadedPantries = 0;
  #compileOptions: object = {};

  constructor(private readonly host: RenderHost) {
    this.#walker = new PartialWalker({ ...host.settings, memo: host.settings.memo ?? new Memo() });
    onMissingPartial(this.#handlebars, (name, hasFallback) => this.#findPartial(name, hasFallback));
  }

  async compile(file: string): Promise<Render> {
    const { name, root } = previewedPantry(this.host);
    this.#walker.addPantry(name, root);
    this.#compileOptions = declaredEngine(root, 'handlebars').options;
    this.#handlebars.registerHelper(await loadCallersHelpers(this.host));
    for (const [alias, included] of this.host.includes)
      this.#partials.set(
        alias,
        included ? this.#compileFile(included) : () => this.#options!.content?.() ?? '',
      );
    const template = this.#compileFile(file);
    await this.#loadHelpers();
    await this.#trackMissingPartials();
    return (data, options) => this.#render(template, data, options);
  }

  async #render(
    template: CompiledTemplate,
    data: unknown,
    options: RenderOptions,
  ): Promise<string> {
    // A partial that is named at run time may be from a new pantry. A render that is under way
    // cannot take more helpers, so it then starts again.
    for (;;) {
      this.#options = options;
      try {
        const html = template(data, { helpers: this.#helpers });
        if (!this.#lacksHelpers()) return html;
      } catch (error) {
        if (!this.#lacksHelpers()) throw error;
      }
      await this.#loadHelpers();
    }
  }

  #lacksHelpers(): boolean {
    const added = [...this.#walker.pantries.values()].slice(this.#loadedPantries);
    const hasSetup = ({ root }: ReachedPantry): unknown => declaredEngine(root, 'handlebars').setup;
    return helperModulesOf(added).length > 0 || added.some(hasSetup);
  }

  async #loadHelpers(): Promise<void> {
    const pantries = [...this.#walker.pantries.values()];
    const sets = await loadDeclaredHelpers(pantries, this.host);
    for (const { root: packageRoot } of pantries.slice(this.#loadedPantries)) {
      const setup = await importSetup({ ...this.host, packageRoot, language: 'handlebars' });
      if (!setup) continue;
      const restore = snapshotHandlebars(this.#handlebars);
      await setup(this.#handlebars);
      restore();
    }
    const assetUrl = (name: unknown): string => this.#options!.assetUrl(name, this.#stack.at(-1)!);
    const own = [rouxHelpers(assetUrl, (call) => this.#renderCall(call))];
    if (!sets.some(({ helpers }) => helpers.has('helperMissing')))
      own.push({ owner: 'roux', helpers: new Map([['helperMissing', helperMissing]]) });
    registerHelpers(this.#handlebars, [...own, ...sets]);
    const helpers = [...functionsIn(this.#handlebars.helpers)];
    this.#helpers = Object.fromEntries(helpers.map(([name, each]) => [name, withCallSite(each)]));
    this.#loadedPantries = pantries.length;
  }

  #renderCall(call: RenderCall): string {
    const template = this.#findPartial(call.name)!;
    const data = this.#options!.dataFor(call, this.#walker.partials.get(call.name)?.file);
    return data === undefined ? '' : template(data, { helpers: this.#helpers });
  }

  #compileFile(file: string): CompiledTemplate {
    return this.#compileLazily(this.#walk(() => this.#walker.addFile(file)));
  }

  #compileLazily({ file = '', source }: Template): CompiledTemplate {
    let compiled: CompiledTemplate | undefined;
    return (context, options) => {
      this.#stack.push(file);
      try {
        compiled ??= this.#handlebars.template(precompile(file, source, this.#compileOptions));
        return compiled(context, options);
      } catch (error) {
        const { lineNumber: line, column = 0 } = Object(error) as Record<
          string,
          number | undefined
        >;
        throw inTemplate(error, file, line ? { line, column } : undefined);
      } finally {
        this.#stack.pop();
      }
    };
  }

  /** Tracks what the walker reads, and moves the location of its error out of the message. */
  #walk<T>(walk: () => T): T {
    try {
      return walk();
    } catch (error) {
      const { message, file, line, column = 1 } = error as Error & Partial<Position & Template>;
      if (file) this.host.track(file);
      const position = line ? { line, column } : undefined;
      const prefix = position ? `${locationOf(file, position)}: ` : '';
      throw new SourceError(withoutImporter(message).replace(prefix, ''), file, position, error);
    } finally {
      for (const file of this.#walker.files.keys()) this.host.track(file);
    }
  }

  #findPartial(name: string, hasFallback = false): CompiledTemplate | undefined {
    const importer = this.#stack.at(-1)!;
    const found = this.#partials.get(name) ?? this.#resolvePartial(name, importer);
    if (found || hasFallback) return found;

    const { importer: file = importer, position } = this.#missingUseOf(name, importer) ?? {};
    const { isSlot } = require('./missing-partials') as typeof import('./missing-partials');
    if (isSlot(name, file, this.host)) return () => this.#options!.emptySlot(name);
    const hint = missingTemplateHint(name, file, this.host);
    throw new SourceError(`The partial ${name} could not be found. ${hint}`, file, position);
  }

  #resolvePartial(name: string, importer: string): CompiledTemplate | undefined {
    const walker = this.#walker;
    const isDynamic = !walker.partials.has(name) && !this.#missingUseOf(name, importer);
    if (isDynamic && !/["\\]|^@partial-block$/.test(name))
      this.#walk(() => walker.addDynamicName(name, importer));
    const template = walker.partials.get(name);
    if (template) this.#partials.set(name, this.#compileLazily(template));
    return this.#partials.get(name);
  }

  #missingUseOf(name: string, importer: string): PartialUse | undefined {
    const uses = this.#walker.missing.filter((use) => use.name === name);
    return uses.find((use) => use.importer === importer) ?? uses[0];
  }

  /** So that the page is rendered again once a missing ingredient is created. */
  async #trackMissingPartials(): Promise<void> {
    const { settings, includes, track } = this.host;
    for (const { name, importer } of this.#walker.missing) {
      if (includes.has(name)) continue;
      const result = await resolveImport({ request: name, key: 'handlebars', importer }, settings);
      if (result.file === undefined) result.watchPaths?.files.forEach((file) => track(file));
    }
  }
}

function previewedPantry({ pantry: { name, folder } }: RenderHost): ReachedPantry {
  return { name, root: packageRootOf(openPantry(name, folder)) };
}

async function loadCallersHelpers({
  helpers,
  settings,
  track,
}: RenderHost): Promise<Record<string, Helper>> {
  const entries: [string, Helper][] = [];
  for (const each of helpers)
    entries.push(
      ...(typeof each === 'string'
        ? await helperModules.import(each, settings, track)
        : functionsIn(each)),
    );
  return Object.fromEntries(entries);
}

async function loadDeclaredHelpers(
  pantries: readonly ReachedPantry[],
  { settings, track }: RenderHost,
): Promise<HelperSet[]> {
  for (const { root } of pantries) track(childPath(root.folder, MANIFEST));
  const sets: HelperSet[] = [];
  for (const { owner, file } of helperModulesOf(pantries))
    sets.push({ owner, helpers: await helperModules.import(file, settings, track) });
  return sets;
}

/** The latest version of each file. A partial is compiled once, however many templates include it. */
const precompiled = new Map<string, { input: string; spec: object }>();

function precompile(file: string, source: string, options: object): object {
  const input = JSON.stringify(options) + source;
  if (precompiled.get(file)?.input !== input) {
    // With `srcName`, each helper is told which file calls it.
    const code = Handlebars.precompile(
      Handlebars.parseWithoutProcessing(source, { srcName: file }),
      { ...options },
    ) as string;
    precompiled.set(file, { input, spec: vm.runInThisContext(`(${code})`) as object });
  }
  return precompiled.get(file)!.spec;
}

/** The same helper, whose errors point to where a template calls it. */
function withCallSite(helper: Helper): Helper {
  return function (...args) {
    try {
      return helper.apply(this, args);
    } catch (error) {
      const { source, start } = (args.at(-1) as HelperOptions | undefined)?.loc ?? {};
      throw source ? inTemplate(error, source, start) : error;
    }
  };
}

/** An error keeps the innermost location that it is given. Handlebars counts columns from 0. */
function inTemplate(error: unknown, file: string, start: Position | undefined): SourceError {
  if (error instanceof SourceError) return error;
  const position = start && { line: start.line, column: start.column + 1 };
  return new SourceError(formatError(error), file, position, error);
}

/** As Handlebars' own, but it says how to add the helper. A name with no arguments is just a value. */
function helperMissing(...args: unknown[]): undefined {
  if (args.length === 1) return;
  const { name } = args.at(-1) as HelperOptions;
  throw new Error(
    `Missing helper: "${name}". Add it with --helpers, or export it from the module in "roux.helpers".`,
  );
}
