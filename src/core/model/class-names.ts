/**
 * Sets each class's `name` to its key. Callers rely on these names, and a minifier would change
 * them.
 */
export function keepClassNames(classes: Record<string, object>): void {
  for (const [name, each] of Object.entries(classes)) {
    Object.defineProperty(each, 'name', { value: name });
  }
}
