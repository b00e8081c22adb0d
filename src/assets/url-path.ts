/** The decoded segments of a URL's path, unless one is malformed or hides a slash. */
export function segmentsOf(pathname: string): string[] | undefined {
  try {
    const segments = pathname.split('/').slice(1).map(decodeURIComponent);
    return segments.some((segment) => /[/\0]/.test(segment)) ? undefined : segments;
  } catch {
    return undefined;
  }
}

/** A `/`-separated way as a URL's path that needs no quotes, in HTML or in CSS. */
export function urlPathOf(way: string): string {
  return encodeURI(way).replace(/[#?&'():]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
}
