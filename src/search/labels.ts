// A folder's name may start with a number that only sets its order, as in `01-atoms`. The catalog
// does not show it. In an ingredient's name it takes two digits, so that `2-column` stays whole.

const INGREDIENT_PREFIX = /^\d\d-(?=\D)/;
const GROUP_PREFIX = /(?<=^|\/)\d\d?-(?=[^/\d])/g;

/** @param group The name of a group, or its path. */
export function groupLabel(group: string): string {
  return group.replace(GROUP_PREFIX, '');
}

/** @param name An ingredient's name, with or without its groups. */
export function ingredientLabel(name: string): string {
  const start = name.lastIndexOf('/') + 1;
  return groupLabel(name.slice(0, start)) + name.slice(start).replace(INGREDIENT_PREFIX, '');
}

export function orderOf(folderName: string): number | undefined {
  return INGREDIENT_PREFIX.test(folderName) ? Number.parseInt(folderName, 10) : undefined;
}
