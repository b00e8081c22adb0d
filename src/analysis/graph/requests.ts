// What tools add to a name, and which names are not the graph's to follow.

import { languageOfFile } from '../../core/model/languages';
import { sassRequest, splitQuery } from '../../core/resolution/specifier';
import type { Reference } from '../../languages/reference';
import { isModule, isSassLoad } from './candidates';

/** A URL, a path from a site's root, or a request for a loader such as `text!`. */
const NOT_OURS = /^([a-z][a-z\d+.-]*:|\/|$)|!/i;

/** A reference, with its request taken apart. */
export interface Wanted {
  reference: Reference;
  /** The real path of the file that asks. */
  from: string;
  /** The request without `pkg:`, `~`, escapes, query or fragment. */
  name: string;
  /** The query and the fragment as they are written. */
  suffix: string;
  /** The entry point that an ingredient path would mean. */
  key: string;
  /** A `pkg:` URL, which is never looked for beside the file. */
  isPackageUrl?: boolean;
  isData?: boolean;
}

export function isPackageUrl(request: string): boolean {
  return request.startsWith('pkg:');
}

/** None for a request that leads out of every package. */
export function readRequest(reference: Reference, from: string): Wanted | undefined {
  const { name, suffix, key, isPackageUrl, isData } = partsOf(reference, from);
  const isInTemplate = reference.kind === 'partial' || reference.kind === 'asset';
  if (!isInTemplate && NOT_OURS.test(name)) return undefined;
  return { reference, from, name, suffix, key, isPackageUrl, isData };
}

function partsOf(reference: Reference, from: string): Omit<Wanted, 'reference' | 'from'> {
  const { request, kind } = reference;
  if (kind === 'partial') return { name: request, suffix: '', key: 'handlebars' };
  if (isSassLoad(kind)) {
    const name = sassRequest(request.replace(/^pkg:/, ''));
    return { name, suffix: '', key: 'sass', isPackageUrl: isPackageUrl(request) };
  }
  if (isModule(kind)) {
    const { request: name, key = 'javaScript', query } = splitQuery(request);
    return {
      name,
      suffix: request.slice(name.length),
      key,
      isData: reference.isText || (/[?&](raw|url)\b/.test(query) && !/worker/.test(query)),
    };
  }
  // An `@import` has no use for a fragment alone, so there a first `#` is a name in `imports`.
  const pattern = kind === 'css-import' ? /^(#?[^?#]*)(.*)/s : /^([^?#]*)(.*)/s;
  const [, name = '', suffix = ''] = pattern.exec(request)!;
  if (kind === 'asset') return { name, suffix, key: 'assets', isData: true };
  // What a script names by URL, such as a worker, may load more.
  const isData = kind === 'url' && languageOfFile(from) === 'sass';
  return { name: sassRequest(name), suffix, key: kind === 'url' ? 'assets' : 'sass', isData };
}
