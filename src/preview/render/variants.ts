import get from 'lodash/get';
import has from 'lodash/has';
import isPlainObject from 'lodash/isPlainObject';
import { isObject } from '../../core/model/arguments';
import { getOwn, setOwn } from '../../core/model/collections';
import { nearestName } from '../../core/model/hints';
import { VariantNotFoundError } from './errors';

/** Selects the data to render: a variant, a path in the model, or both. The default is the whole model. */
export interface ModelSelector {
  /** A key of the model's `variants`, which is merged over the model. */
  variant?: string;
  /** A part of the model, or of the variant, which is used alone. */
  modelPath?: string;
}

type Plain = Record<string, unknown>;

const isPlain = (value: unknown): value is Plain => isPlainObject(value);

/** Empty, unless the model's `variants` is a plain object of plain objects. */
export function variantsOf(model: unknown): Record<string, Plain> {
  const variants = isObject(model) ? model.variants : undefined;
  const areVariants = isPlain(variants) && Object.values(variants).every(isPlain);
  return areVariants ? (variants as Record<string, Plain>) : {};
}

/** @param file The file to name in the error, if the model lacks what is selected. */
export function selectData(
  model: unknown,
  { variant, modelPath }: ModelSelector,
  file: string,
): unknown {
  const whole = variant === undefined ? model : withVariant(model, variant, file);
  if (!modelPath) return whole;
  if (has(whole, modelPath)) return get(whole, modelPath);
  const hint = suggest(nearestName(modelPath, siblingPaths(whole, modelPath)));
  throw new VariantNotFoundError(`The model has nothing at "${modelPath}".${hint ?? ''}`, file);
}

function withVariant(model: unknown, key: string, file: string): Plain {
  const variants = variantsOf(model);
  const variant = getOwn(variants, key);
  if (variant) return mergeOver(model as Plain, variant);
  const keys = Object.keys(variants);
  const hint =
    suggest(nearestName(key, keys)) ??
    (keys.length > 0 ? ` It has ${keys.join(', ')}.` : ' It has no `variants` that are objects.');
  throw new VariantNotFoundError(`The model has no variant "${key}".${hint}`, file);
}

function suggest(nearest: string | undefined): string | undefined {
  return nearest && ` Did you mean "${nearest}"?`;
}

/** The paths that differ from `modelPath` only in the last key. */
function siblingPaths(model: unknown, modelPath: string): string[] {
  const start = modelPath.slice(0, modelPath.lastIndexOf('.') + 1);
  const parent: unknown = start ? get(model, start.slice(0, -1)) : model;
  return isPlain(parent) ? Object.keys(parent).map((key) => start + key) : [];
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
