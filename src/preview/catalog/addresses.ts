import { createHash } from 'node:crypto';

/** Where the catalog's own files are. No valid ingredient name has an `@`. */
export const OWN_FILES = '@roux';

/** Which preview of an ingredient: a variant, a part of the model, or else the whole model. */
export interface Choice {
  variant?: string;
  modelPath?: string;
}

/** The URL of each page, from the catalog's root. */
export interface Addresses {
  index: string;
  docs(name: string): string;
  preview(name: string, modelPath?: string): string;
}

export const LIVE_ADDRESSES: Addresses = {
  index: '',
  docs: (name) => `${folderUrl(name)}docs`,
  preview: (name, modelPath) =>
    `${folderUrl(name)}preview${modelPath ? `?modelPath=${encodeURIComponent(modelPath)}` : ''}`,
};

/** Plain files beside `assets`: no host has to add an extension, read a query or find an index. */
export const STATIC_ADDRESSES: Addresses = {
  index: 'index.html',
  docs: (name) => `${folderUrl(name)}docs.html`,
  preview: (name, modelPath) =>
    `${folderUrl(name)}preview${modelPath ? `-${digest(modelPath)}` : ''}.html`,
};

export function folderUrl(name: string): string {
  return name === '' ? '' : `${name.split('/').map(encodeURIComponent).join('/')}/`;
}

/** The relative URL of the root, from a page that is `depth` folders down. */
export function rootFrom(depth: number): string {
  return '../'.repeat(depth) || './';
}

export function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 12);
}

/** The decoded segments of a URL's path, unless one is malformed or hides a slash. */
export function segmentsOf(pathname: string): string[] | undefined {
  try {
    const segments = pathname.split('/').slice(1).map(decodeURIComponent);
    return segments.some((segment) => /[/\0]/.test(segment)) ? undefined : segments;
  } catch {
    return undefined;
  }
}
