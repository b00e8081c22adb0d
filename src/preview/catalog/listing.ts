// The list of a pantry's pages, which the index, the sidebar and search all show.

import { byText } from '../../core/model/collections';
import type { SearchDocument } from '../../search/search-index';

export interface Entry {
  name: string;
  ingredientPath: string;
  /** From the catalog's root. */
  url: string;
  title: string;
  description: string;
  status?: string;
  order?: number;
  prose: string;
}

const collator = new Intl.Collator('en', { numeric: true });

export function groupOf({ name }: Entry): string {
  return name.slice(0, Math.max(0, name.lastIndexOf('/')));
}

/** A group's own pages, by `order` and then by title, come before the groups in it. */
export function inReadingOrder(entries: readonly Entry[]): Entry[] {
  return entries
    .map((entry) => ({ entry, way: groupOf(entry).split('/') }))
    .sort(
      (a, b) =>
        byWay(a.way, b.way) ||
        (a.entry.order ?? Infinity) - (b.entry.order ?? Infinity) ||
        collator.compare(a.entry.title, b.entry.title),
    )
    .map(({ entry }) => entry);
}

function byWay(a: readonly string[], b: readonly string[]): number {
  const fork = a.findIndex((name, index) => name !== b[index]);
  if (fork === -1 || fork === b.length) return a.length - b.length;
  return collator.compare(a[fork]!, b[fork]!) || byText(a[fork]!, b[fork]!);
}

/** Scripts, not JSON, so that they load from a `file:` URL too. */
export const LISTING_SCRIPTS: ReadonlyMap<string, (entries: readonly Entry[]) => string> = new Map([
  ['sidebar.js', (entries: readonly Entry[]) => assignment('rouxPages', entries.map(linkOf))],
  [
    'search.js',
    (entries: readonly Entry[]) => assignment('rouxDocuments', entries.map(documentOf)),
  ],
]);

function linkOf({ name, url, title, status }: Entry): object {
  return { name, url, title, status };
}

/** The browser searches what a reader sees, which has the status in it and no Markdown. */
function documentOf(entry: Entry): SearchDocument {
  const { ingredientPath, name, title, description, prose, status = '' } = entry;
  return { ...linkOf(entry), ingredientPath, name, title, description, markdown: prose + status };
}

function assignment(global: string, value: unknown): string {
  return `window.${global} = ${JSON.stringify(value).replaceAll('<', '\\u003c')};\n`;
}
