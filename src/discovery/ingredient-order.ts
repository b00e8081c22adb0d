import { MARKER } from '../model/entry-points';

const PLAIN_NAME = /^[\w./-]*$/;

/**
 * The order of `@retailmenot/roux`, on which the cascade of a generated style sheet can depend:
 * by the path of `ingredient.md`, as English sorts it.
 */
export function inIngredientOrder<T>(named: readonly (readonly [name: string, value: T])[]): T[] {
  return named
    .map(([name, value]) => ({ name, key: plainKeyOf(name), value }))
    .sort((a, b) => {
      if (a.key && b.key && a.key !== b.key) return a.key < b.key ? -1 : 1;
      return markerOf(a.name).localeCompare(markerOf(b.name), 'en') || (a.name < b.name ? -1 : 1);
    })
    .map(({ value }) => value);
}

/**
 * Loading the collation tables takes a third as long as reading 1,000 ingredients. Plain names
 * need none: they sort as in ASCII, but without letter case, and with `_` before `-`.
 */
function plainKeyOf(name: string): string | undefined {
  return PLAIN_NAME.test(name) ? markerOf(name).toLowerCase().replaceAll('_', ',') : undefined;
}

function markerOf(name: string): string {
  return `${name}/${MARKER}`;
}
