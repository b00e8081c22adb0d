// Names come from users, and `constructor` and `__proto__` are names like any other.

export function getOwn<T>(record: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(record, key) ? record[key] : undefined;
}

/** Leaves a frozen record as it is. */
export function setOwn<T>(record: Record<string, T>, key: string, value: T): void {
  Reflect.defineProperty(record, key, {
    value,
    writable: true,
    enumerable: true,
    configurable: true,
  });
}
