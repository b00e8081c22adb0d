import { createHash } from 'node:crypto';

/** Where the catalog's own files are. No valid ingredient name has an `@`. */
export const OWN_FILES = '@roux';

export function folderUrl(name: string): string {
  return name === '' ? '' : `${name.split('/').map(encodeURIComponent).join('/')}/`;
}

/** The relative URL of the root, from a page that is `depth` folders down. */
export function rootFrom(depth: number): string {
  return '../'.repeat(depth) || './';
}

/** The relative URL of the root, from an ingredient's pages. */
export function rootFromIngredient(name: string): string {
  return rootFrom(name === '' ? 0 : name.split('/').length);
}

export function digest(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex').slice(0, 12);
}

/** Stands for the catalog's root in styles that a script imports: the page's URL is not known yet. */
export const ROOT_MARK = 'roux-root:/';
