import { urlPathOf } from '../../assets/url-path';
import { digest, folderUrl, INTERNAL_FOLDER } from '../render/urls';
import type { ModelSelector } from '../render/variants';

/** Below `/@roux/`, this is followed by the image's path in the package. */
export const IMAGES_PATH = 'pictures/';

/** The URL of each page, relative to the catalog's root. */
export interface PageUrls {
  index: string;
  docs(name: string): string;
  preview(name: string, selector?: ModelSelector): string;
  /** `query` tells the live server which page uses the image. */
  image(file: string, query: Record<string, string>): string;
}

export const LIVE_URLS: PageUrls = {
  index: '',
  docs: (name) => `${folderUrl(name)}docs`,
  preview: (name, selector = {}) => `${folderUrl(name)}preview${queryOf({ ...selector })}`,
  image: (file, query) => imageUrl(file) + queryOf(query),
};

/** Plain file names, so that the host need not add an extension, read a query or find an index. */
export const STATIC_URLS: PageUrls = {
  index: 'index.html',
  docs: (name) => `${folderUrl(name)}docs.html`,
  preview: (name, selector = {}) => `${folderUrl(name)}${previewName(selector)}.html`,
  image: imageUrl,
};

function imageUrl(file: string): string {
  return `${INTERNAL_FOLDER}/${IMAGES_PATH}${urlPathOf(file)}`;
}

function queryOf(values: Record<string, string>): string {
  return new URLSearchParams(values)
    .toString()
    .replace(/^(?=.)/, '?')
    .replaceAll('+', '%20');
}

/** A unique file name for any variant key, valid on every file system, even a case-insensitive one. */
function previewName({ variant, modelPath }: ModelSelector): string {
  const part = modelPath ? `-${digest(modelPath)}` : '';
  if (variant === undefined) return `preview${part}`;
  const slug = (variant.toLowerCase().match(/[a-z\d]+/g) ?? []).join('-').slice(0, 40);
  const isUnique = slug === variant && slug !== '' && !modelPath;
  return `variant-${slug}${isUnique ? '' : `.${digest(JSON.stringify(variant))}${part}`}`;
}
