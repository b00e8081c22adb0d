// The home page, and the list of ingredients that it shares with the sidebar and search.

import path from 'node:path';
import { runAsync, TimeSlice } from '../../async/task';
import { compareStrings, groupIntoMap } from '../../core/model/collections';
import { ingredientPathOf } from '../../core/model/ingredient-path';
import { formatError } from '../../core/model/roux-error';
import { childPath, entriesIn, isFile } from '../../fs/disk';
import { groupLabel, ingredientLabel } from '../../search/labels';
import type { SearchDocument } from '../../search/search-index';
import { loadArticle, loadDocs, parseArticle, type Article } from './article';
import { README } from './links';
import {
  errorNotice,
  frontMatterErrors,
  Page,
  type CatalogContext,
  type RenderedPage,
} from './page';
import { escapeHtml } from './sanitize-html';

export interface ListEntry extends Pick<
  Article,
  'title' | 'description' | 'status' | 'order' | 'prose'
> {
  name: string;
  ingredientPath: string;
  /** Relative to the catalog's root. */
  url: string;
}

/** The README, if there is one, and below it the ingredients by group. */
export async function renderIndexPage(
  context: CatalogContext,
  entries: readonly ListEntry[],
): Promise<RenderedPage> {
  const article = await loadReadme(context);
  const page = new Page(context, article ? article.title || context.pantry.name : 'Ingredients');
  const html = page.render('index', {
    isStatic: !context.cache.isLive,
    groups: Array.from(groupIntoMap(entries, groupOf), ([name, entries]) => ({
      name: groupLabel(name),
      entries: entries.map((each) => ({ ...each, name: ingredientLabel(each.name) })),
    })),
    count: `${entries.length.toLocaleString('en')} ingredient${entries.length === 1 ? '' : 's'}`,
    readme: article && (await renderReadme(page, article)),
  });
  return { html, page, article };
}

/** `roux check` does not read the README, so its errors are shown here. */
async function renderReadme(page: Page, readme: Article): Promise<object> {
  const { intro, body } = await page.renderArticle(readme);
  const errors = [...frontMatterErrors(readme), ...page.missingVariants].map(errorNotice);
  return { titleId: readme.titleId, errors, intro, body };
}

/** The README of the package, or else of the pantry root. */
export async function loadReadme({
  options,
  pantry,
  cache,
}: CatalogContext): Promise<Article | undefined> {
  for (const folder of [options.folder, pantry.path]) {
    cache.watcher?.add(folder);
    const file = entriesIn(folder)
      .filter(({ name }) => README.test(name))
      .map(({ name }) => childPath(folder, name))
      .find(isFile);
    if (file) return loadArticle(file, cache).catch((error) => errorArticle(error, file, ''));
  }
  return undefined;
}

/** The ingredients in the sidebar, in its order. One with unreadable docs is listed with the error. */
export async function listIngredients({
  pantry,
  cache,
  urls,
}: CatalogContext): Promise<ListEntry[]> {
  const slice = new TimeSlice();
  const entries: ListEntry[] = [];
  for (const ingredient of Object.values(pantry.ingredients)) {
    const { name, path: folder } = ingredient;
    const { title, description, status, order, prose, hidden } = await loadDocs(
      ingredient,
      cache,
    ).catch((error) => errorArticle(error, folder, path.basename(folder)));
    const [ingredientPath, url] = [ingredientPathOf(ingredient), urls.docs(name)];
    if (!hidden)
      entries.push({ name, ingredientPath, url, title, description, status, order, prose });
    await runAsync(slice.pauseIfSpent());
  }
  return sortEntries(entries);
}

function errorArticle(error: unknown, file: string, title: string): Article {
  const description = formatError(error);
  const intro = [`<p class="error">${escapeHtml(description)}</p>`];
  return { ...parseArticle('', file), title, description, intro };
}

const collator = new Intl.Collator('en', { numeric: true });

function groupOf({ name }: ListEntry): string {
  return name.slice(0, Math.max(0, name.lastIndexOf('/')));
}

/** A group's own ingredients come first, by `order` and then by title. Its subgroups follow. */
function sortEntries(entries: readonly ListEntry[]): ListEntry[] {
  return entries
    .map((entry) => ({ entry, group: groupOf(entry).split('/') }))
    .sort(
      (a, b) =>
        compareGroups(a.group, b.group) ||
        (a.entry.order ?? Infinity) - (b.entry.order ?? Infinity) ||
        collator.compare(a.entry.title, b.entry.title),
    )
    .map(({ entry }) => entry);
}

function compareGroups(a: readonly string[], b: readonly string[]): number {
  const at = a.findIndex((name, index) => name !== b[index]);
  if (at === -1 || at === b.length) return a.length - b.length;
  return collator.compare(a[at]!, b[at]!) || compareStrings(a[at]!, b[at]!);
}

/** The data for the sidebar and search. They are scripts because a `file:` page cannot fetch JSON. */
export const LIST_SCRIPTS = new Map<string, (entries: readonly ListEntry[]) => string>([
  ['sidebar.js', (entries) => assignGlobal('rouxPages', entries.map(toLink))],
  ['search.js', (entries) => assignGlobal('rouxDocuments', entries.map(toSearchDocument))],
]);

function toLink({ name, url, title, status }: ListEntry): object {
  return { name, url, title, status };
}

/** The browser searches the visible text and the status, not the Markdown source. */
function toSearchDocument(entry: ListEntry): SearchDocument {
  const { ingredientPath, name, title, description, prose, status = '' } = entry;
  return { ...toLink(entry), ingredientPath, name, title, description, markdown: prose + status };
}

function assignGlobal(name: string, value: unknown): string {
  return `window.${name} = ${JSON.stringify(value).replaceAll('<', '\\u003c')};\n`;
}
