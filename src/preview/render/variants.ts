import { isObject } from '../../core/model/arguments';
import { getOwn } from '../../core/model/collections';
import { nearestName } from '../../core/model/hints';
import type { Ingredient } from '../../core/model/ingredient';
import { byKey, readExamples } from '../../examples';
import type { Example, ReaderHost, Subject } from '../../examples/example';
import { isPlain, mergeOver, type Plain } from '../../examples/merge';
import type { Track } from '../../fs/file-cache';
import { PantryLanguages } from '../../languages/pantry-languages';
import { entryFile, exampleFilesOf, readPackage } from './entry-files';
import { VariantNotFoundError } from './errors';
import type { ResolvedOptions } from './options';

/** Selects the data to render: a variant, a path in the model, or both. The default is the whole model. */
export interface ModelSelector {
  /** A key of the model's `variants`, which is merged over the model, or of an example. */
  variant?: string;
  /** A part of the model, or of the variant, which is used alone. */
  modelPath?: string;
}

type Scope = typeof import('../../languages/javascript/modules/scope');
type Get = (value: unknown, path: string) => unknown;
type Has = (value: unknown, path: string) => boolean;

/** An entry in an ingredient's list of variants. */
export interface VariantEntry {
  key: string;
  /** What the catalog calls it, if not by its key. */
  label: string | undefined;
  /** It renders, but the catalog does not list it. */
  isHidden: boolean;
  /** It is also what renders when no variant is selected. */
  isDefault: boolean;
}

/** Loads the export of `model.js` (spec.md#model), and reads the examples. */
export async function loadVariants(
  ingredient: Ingredient,
  options: ResolvedOptions,
  track: Track,
  render: ReaderHost['render'],
): Promise<Variants> {
  const newScope = (): InstanceType<Scope['ModuleScope']> => {
    const { ModuleScope } = require('../../languages/javascript/modules/scope') as Scope;
    return new ModuleScope(options.settings, track);
  };
  const packageRoot = readPackage(options, track);
  const host: ReaderHost = {
    ingredient,
    packageRoot,
    languages: new PantryLanguages(packageRoot),
    memo: options.settings.memo,
    importData: (file) => newScope().importMain(file),
    requireData: (file) => newScope().requireMain(file),
    render,
    track,
  };
  const files = exampleFilesOf(ingredient, options, track);
  const modelFile = entryFile(ingredient, 'model');
  const model = modelFile ? { value: await host.importData(modelFile) } : undefined;
  return new Variants(model, await readExamples(files, host));
}

/** What an ingredient can be rendered with: its model, the model's `variants`, and its examples. */
export class Variants {
  readonly #ofModel: Record<string, Plain>;
  readonly #examples: Map<string, Example>;
  /** With no model, the first example is the default. */
  readonly #defaultKey: string | undefined;

  /** @param model Its export is wrapped, since it may be anything. */
  constructor(
    private readonly model: { value: unknown } | undefined,
    examples: readonly Example[],
  ) {
    this.#ofModel = variantsOf(model?.value);
    this.#examples = byKey(examples, Object.keys(this.#ofModel));
    const keys = model ? [] : [...this.#examples.keys()];
    const first = (test: (example: Example) => unknown): string | undefined =>
      keys.find((key) => test(this.#examples.get(key)!));
    this.#defaultKey = first((it) => it.isDefault) ?? first((it) => !it.isHidden) ?? keys[0];
  }

  list(): VariantEntry[] {
    return [...Object.keys(this.#ofModel), ...this.#examples.keys()].map((key) => ({
      key,
      label: this.#examples.get(key)?.label,
      isHidden: this.#examples.get(key)?.isHidden ?? false,
      isDefault: key === this.#defaultKey,
    }));
  }

  /** @param file The file to name in the error, if nothing matches the selector. */
  async select(selector: ModelSelector, file: string): Promise<Subject> {
    const { variant: key = this.#defaultKey, modelPath } = selector;
    const example = key === undefined ? undefined : this.#examples.get(key);
    const subject = example ? await example.load() : { data: this.#modelFor(key, file) };
    if (!modelPath) return subject;
    const { data } = subject;
    const [get, has] = [require('lodash/get'), require('lodash/has')] as [Get, Has];
    if (has(data, modelPath)) return { ...subject, data: get(data, modelPath) };
    // The paths that differ from `modelPath` only in the last key.
    const start = modelPath.slice(0, modelPath.lastIndexOf('.') + 1);
    const parent: unknown = start ? get(data, start.slice(0, -1)) : data;
    const siblings = isPlain(parent) ? Object.keys(parent).map((each) => start + each) : [];
    const hint = suggest(nearestName(modelPath, siblings));
    throw new VariantNotFoundError(`The model has nothing at "${modelPath}".${hint ?? ''}`, file);
  }

  #modelFor(key: string | undefined, file: string): unknown {
    const model = this.model ? this.model.value : {};
    if (key === undefined) return model;
    const variant = getOwn(this.#ofModel, key);
    if (variant) return mergeOver(model as Plain, variant);
    const keys = this.list().map((each) => each.key);
    const hint =
      suggest(nearestName(key, keys)) ??
      (keys.length > 0 ? ` It has ${keys.join(', ')}.` : ' It has no `variants` that are objects.');
    const owner = this.#examples.size > 0 ? 'ingredient' : 'model';
    throw new VariantNotFoundError(`The ${owner} has no variant "${key}".${hint}`, file);
  }
}

/** Empty, unless the model's `variants` is a plain object of plain objects. */
export function variantsOf(model: unknown): Record<string, Plain> {
  const variants = isObject(model) ? model.variants : undefined;
  const areVariants = isPlain(variants) && Object.values(variants).every(isPlain);
  return areVariants ? (variants as Record<string, Plain>) : {};
}

function suggest(nearest: string | undefined): string | undefined {
  return nearest && ` Did you mean "${nearest}"?`;
}
