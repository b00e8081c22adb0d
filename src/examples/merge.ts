import isPlainObject from 'lodash/isPlainObject';
import { getOwn, setOwn } from '../core/model/collections';

export type Plain = Record<string, unknown>;

export const isPlain = (value: unknown): value is Plain => isPlainObject(value);

/** Objects merge, and anything else replaces. Neither input is changed, and getters stay getters. */
export function mergeOver(base: Plain, top: Plain, ancestors: readonly Plain[] = []): Plain {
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

/** As Fractal merges: a value that is `undefined` leaves the one below it. */
export function mergeDefined(base: Plain, top: Plain): Plain {
  const defined = Object.entries(top)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => {
      const under = getOwn(base, key);
      return [key, isPlain(under) && isPlain(value) ? mergeDefined(under, value) : value] as const;
    });
  return { ...base, ...Object.fromEntries(defined) };
}
