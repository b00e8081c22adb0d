import isPlainObject from 'lodash/isPlainObject';
import { isObject } from '../../core/model/arguments';
import { getOwn, setOwn } from '../../core/model/collections';
import { nearestName } from '../../core/model/hints';
import { byKey } from '../../examples';
import type { Example, Subject } from '../../examples/example';
import { VariantNotFoundError } from './errors';

/** Selects the data to render: a variant, a path in the model, or both. The default is the whole model. */
export interface ModelSelector {
  /** A key of the model's `variants`, which is merged over the model, or of an example. */
  variant?: string;
  /** A part of the model, or of the variant, which is used alone. */
  modelPath?: string;
}

type Get = (value: unknown, path: string) => unknown;
type Has = (value: unknown, path: string) => boolean;
type Plain = Record<string, unknown>;

const isPlain = (value: unknown): value is Plain => isPlainObject(value);

/** An entry in an ingredient's list of variants. */
export interface VariantEntry {
  key: string;
  /** It renders, but the catalog does not list it. */
  isHidden: boolean;
  /** It is also what renders when no variant is selected. */
  isDefault: boolean;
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
    this.#defaultKey = keys.find((key) => !this.#examples.get(key)!.isHidden) ?? keys[0];
  }

  list(): VariantEntry[] {
    return [...Object.keys(this.#ofModel), ...this.#examples.keys()].map((key) => ({
      key,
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
function variantsOf(model: unknown): Record<string, Plain> {
  const variants = isObject(model) ? model.variants : undefined;
  const areVariants = isPlain(variants) && Object.values(variants).every(isPlain);
  return areVariants ? (variants as Record<string, Plain>) : {};
}

function suggest(nearest: string | undefined): string | undefined {
  return nearest && ` Did you mean "${nearest}"?`;
}

/** Objects merge, and anything else replaces. Neither input is changed, and getters stay getters. */
function mergeOver(base: Plain, top: Plain, ancestors: readonly Plain[] = []): Plain {
  const merged = Object.create(Object.getPrototypeOf(base) as object | null) as Plain;
  for (const source of [base, top]) {
    for (const [key, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(source))) {
      Object.defineProperty(merged, key, { ...descriptor, configurable: true });
    }
  }
  for (const key of Object.keys(top).filter((each) => Object.hasOwn(base, each))) {
    const [under, over] = [base[key], top[key]];
    if (isPlain(under) && isPlain(over) && !ancestors.includes(over))
      setOwn<unknown>(merged, key, mergeOver(under, over, [...ancestors, top]));
  }
  return merged;
}
