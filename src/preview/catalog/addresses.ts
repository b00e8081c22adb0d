import { urlPathOf } from '../../assets/url-path';
import { digest, folderUrl, OWN_FILES } from '../render/urls';
import type { Choice } from '../render/variants';

/** Below the catalog's own files, each picture has its way from the package's folder. */
export const PICTURES = 'pictures/';

/** The URL of each page, from the catalog's root. */
export interface Addresses {
  index: string;
  docs(name: string): string;
  preview(name: string, choice?: Choice): string;
  /** A server hears from `query` which page vouches for the picture. */
  picture(way: string, query: Record<string, string>): string;
}

export const LIVE_ADDRESSES: Addresses = {
  index: '',
  docs: (name) => `${folderUrl(name)}docs`,
  preview: (name, choice = {}) => `${folderUrl(name)}preview${queryOf({ ...choice })}`,
  picture: (way, query) => pictureUrl(way) + queryOf(query),
};

/** Plain files beside `assets`: no host has to add an extension, read a query or find an index. */
export const STATIC_ADDRESSES: Addresses = {
  index: 'index.html',
  docs: (name) => `${folderUrl(name)}docs.html`,
  preview: (name, choice = {}) => `${folderUrl(name)}${previewName(choice)}.html`,
  picture: pictureUrl,
};

function pictureUrl(way: string): string {
  return `${OWN_FILES}/${PICTURES}${urlPathOf(way)}`;
}

function queryOf(values: Record<string, string>): string {
  return new URLSearchParams(values)
    .toString()
    .replace(/^(?=.)/, '?')
    .replaceAll('+', '%20');
}

/** Any key gets a name of its own that every file system takes, be it blind to case. */
function previewName({ variant, modelPath }: Choice): string {
  const part = modelPath ? `-${digest(modelPath)}` : '';
  if (variant === undefined) return `preview${part}`;
  const slug = (variant.toLowerCase().match(/[a-z\d]+/g) ?? []).join('-').slice(0, 40);
  const isEnough = slug === variant && slug !== '' && !modelPath;
  return `variant-${slug}${isEnough ? '' : `.${digest(JSON.stringify(variant))}${part}`}`;
}
