// The arguments of `rouxRender`, which renders another ingredient with only the data given.

import isPlainObject from 'lodash/isPlainObject';
import toString from 'lodash/toString';
import { isObject } from '../core/model/arguments';

export const RENDER_HELPER = 'rouxRender';

/** The named arguments that are not data. */
export const RENDER_OPTIONS = ['example', 'merge'];

export interface RenderCall {
  /** The template, named as in an include. */
  name: string;
  data: unknown;
  /** In a preview, the variant that supplies the data if there is none. */
  example: string | undefined;
  /** In a preview, `data` is merged over the example's. */
  merge: boolean;
}

/**
 * The data to render the template `file` with. It is `undefined` while a preview is still loading an
 * example. The call then renders nothing, and the preview renders again.
 */
export type DataFor = (call: RenderCall, file: string | undefined) => unknown;

/** An application has no examples. */
export const givenData: DataFor = ({ data }) => data ?? {};

/** @param named `example` and `merge`. Any others are added to the data. */
export function parseRenderCall(name: unknown, data: unknown, named: unknown): RenderCall {
  // An engine may pass a string that is marked as safe, which is an object.
  const text = isObject(name) && !isPlainObject(name) ? toString(name) : name;
  if (typeof text !== 'string' || text === '') {
    const given = JSON.stringify(name) ?? 'undefined';
    throw new TypeError(`${RENDER_HELPER} takes the name of an ingredient, but got ${given}.`);
  }
  const { example, merge, ...more } = isObject(named) ? named : ({} as Record<string, unknown>);
  return {
    name: text,
    data: Object.keys(more).length > 0 ? { ...(data as object), ...more } : data || undefined,
    example: example ? toString(example) : undefined,
    merge: Boolean(merge),
  };
}
