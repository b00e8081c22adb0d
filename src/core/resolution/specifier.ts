// What tools add to an ingredient path.

/** Parts `ui/button?entry=sass&inline` into `ui/button`, `sass` and `?inline`. */
export function splitQuery(specifier: string): { request: string; key?: string; query: string } {
  const mark = specifier.indexOf('?');
  if (mark === -1) return { request: specifier, query: '' };
  // Not `URLSearchParams`, which would turn `inline` into `inline=`.
  const parameters = specifier.slice(mark + 1).split('&');
  const isEntry = (parameter: string): boolean => parameter.startsWith('entry=');
  const others = parameters.filter((parameter) => !isEntry(parameter)).join('&');
  return {
    request: specifier.slice(0, mark),
    key: parameters.find(isEntry)?.slice('entry='.length),
    query: others && `?${others}`,
  };
}

/** A Sass URL as a request: without the `~` of webpack's day, and without percent escapes. */
export function sassRequest(url: string): string {
  const request = url.replace(/^~/, '');
  try {
    return decodeURIComponent(request);
  } catch {
    return request;
  }
}
