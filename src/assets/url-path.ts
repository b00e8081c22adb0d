/** The decoded segments of a URL path; `undefined` if one is malformed or encodes a slash. */
export function segmentsOf(pathname: string): string[] | undefined {
  try {
    const segments = pathname.split('/').slice(1).map(decodeURIComponent);
    return segments.some((segment) => /[/\0]/.test(segment)) ? undefined : segments;
  } catch {
    return undefined;
  }
}

/** Encodes a `/`-separated path as a URL path that needs no quotes in HTML or CSS. */
export function urlPathOf(filePath: string): string {
  return encodeURI(filePath).replace(
    /[#?&'():]/g,
    (character) => `%${character.charCodeAt(0).toString(16)}`,
  );
}
