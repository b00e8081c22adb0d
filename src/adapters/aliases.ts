// For the places where a tool asks its plugins before it applies its aliases.

export interface Alias {
  find: string | RegExp;
  replacement: string;
}

export function isWithin(name: string, specifier: string): boolean {
  return specifier === name || specifier.startsWith(`${name}/`);
}

/** The first alias that matches wins. */
export function applyAliases(specifier: string, aliases: readonly Alias[]): string {
  const alias = aliases.find(({ find }) =>
    typeof find === 'string' ? isWithin(find, specifier) : specifier.search(find) !== -1,
  );
  if (!alias) return specifier;
  const { find, replacement } = alias;
  return typeof find === 'string'
    ? replacement + specifier.slice(find.length)
    : specifier.replace(find, replacement);
}
