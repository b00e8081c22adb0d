// Helpers for records, grouping and sorting.

/** Reads an own property. Keys come from users, and may be `constructor` or `__proto__`. */
export function getOwn<T>(record: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(record, key) ? record[key] : undefined;
}

/** Writes an own property, even `__proto__`. Does nothing if the record is frozen. */
export function setOwn<T>(record: Record<string, T>, key: string, value: T): void {
  const property = { value, writable: true, enumerable: true, configurable: true };
  Reflect.defineProperty(record, key, property);
}

/** `Map.groupBy`, which Node 20 lacks. */
export function groupIntoMap<Key, T>(items: readonly T[], keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** Compares by code unit, so that the order does not depend on the locale. */
export function compareStrings(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export interface FileLocation {
  file: string;
  line: number;
  column: number;
}

/** Compares by file, then line, then column. */
export function compareLocations(a: FileLocation, b: FileLocation): number {
  return compareStrings(a.file, b.file) || a.line - b.line || a.column - b.column;
}
