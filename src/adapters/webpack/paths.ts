// In a request or an issuer, webpack and Rspack escape a `#` or `?` that is part of a path.

import path from 'node:path';

export function escapePath(file: string): string {
  return file.replaceAll('#', '\0#');
}

/** The importing file, or else its folder. */
export function importerOf(
  issuer: string | null | undefined,
  folder: string | false,
): string | undefined {
  const file = issuer?.replace(/[\0\u200b](?=[#?])/g, '');
  return file && path.isAbsolute(file) ? file : folder || undefined;
}
