/** Sets each class's `name` to its key. Callers rely on the names, which a minifier changes. */
export function keepClassNames(classes: Record<string, object>): void {
  for (const [name, each] of Object.entries(classes)) {
    Object.defineProperty(each, 'name', { value: name });
  }
}
