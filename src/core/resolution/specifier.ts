// Removes the syntax that build tools add to an ingredient path.

/** Splits `ui/button?entry=sass&inline` into `ui/button`, `sass` and `?inline`. */
export function splitQuery(specifier: string): { request: string; key?: string; query: string } {
  const queryStart = specifier.indexOf('?');
  if (queryStart === -1) return { request: specifier, query: '' };
  // Not `URLSearchParams`, which would turn `inline` into `inline=`.
  const parameters = specifier.slice(queryStart + 1).split('&');
  const isEntry = (parameter: string): boolean => parameter.startsWith('entry=');
  const others = parameters.filter((parameter) => !isEntry(parameter)).join('&');
  return {
    request: specifier.slice(0, queryStart),
    key: parameters.find(isEntry)?.slice('entry='.length),
    query: others && `?${others}`,
  };
}

/** Converts a Sass URL to a request: removes webpack's legacy `~`, and decodes percent escapes. */
export function sassRequest(url: string): string {
  const request = url.replace(/^~/, '');
  try {
    return decodeURIComponent(request);
  } catch {
    return request;
  }
}
