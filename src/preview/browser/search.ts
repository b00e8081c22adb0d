import { excerptOf, highlightField, type TextRun } from '../../search/highlights';
import { SearchIndex, type Hit, type SearchDocument } from '../../search/search-index';
import { all, announce, element, itemForKey, one, setQuery, statusTag } from './dom';
import type { PageLink } from './sidebar';

type SearchedPage = SearchDocument & PageLink;

declare global {
  interface Window {
    rouxDocuments?: SearchedPage[];
  }
}

const MAX_HITS = 100;

type Find = (query: string) => HTMLElement[];

/** On the home page the hits replace the cards. On other pages they replace the sidebar's tree. */
export function initSearch(root: URL): void {
  const box = one<HTMLInputElement>('input[type=search]')!;
  const groups = one('[data-groups]');
  const count = element('p', { class: 'subtitle' });
  const hits = element('ul', { class: groups ? 'cards' : 'hits', 'data-results': '' });
  const results = element('div', { class: 'results', hidden: '' }, count, hits);
  if (groups) results.prepend(element('h1', {}, 'Search'));
  (groups ?? box.form!).after(results);

  let finding: Promise<Find> | undefined;
  const finder = (): Promise<Find> => (finding ??= loadFinder(root));

  async function show(): Promise<void> {
    const find = await finder();
    const query = box.value.trim();
    try {
      hits.replaceChildren(...find(query));
      if (groups) setQuery('q', query || undefined);
      count.textContent = query && `${countOf(hits.children.length)} for “${query}”`;
    } catch (error) {
      hits.replaceChildren();
      count.textContent = `${(error as Error).message}.`;
    }
    announce(count.textContent);
    results.hidden = query === '';
    if (groups) groups.hidden = !results.hidden;
  }

  box.addEventListener('focus', () => void finder());
  box.addEventListener('input', () => void show());
  box.form!.addEventListener('submit', (event) => {
    if (!groups) return;
    event.preventDefault();
    void show().then(() => hits.querySelector('a')?.click());
  });
  document.addEventListener('keydown', (event) => {
    const isInBox = event.target === box;
    if (!isInBox || event.key.startsWith('Arrow')) {
      const links = results.hidden ? all('.tree a').slice(0, isInBox ? 1 : 0) : all('a', hits);
      itemForKey([box, ...links], event, ['ArrowUp', 'ArrowDown'])?.focus();
    }
    if (event.key !== '/' || event.ctrlKey || event.metaKey || isInBox) return;
    event.preventDefault();
    box.select();
    box.focus();
  });
  if (groups) box.value ||= new URLSearchParams(location.search).get('q') ?? '';
  if (box.value) void show();
}

/** The text of every page is fetched only when someone searches. */
async function loadFinder(root: URL): Promise<Find> {
  await new Promise((resolve) => {
    const script = element('script', { src: `${root.href}@roux/search.js` });
    document.head.append(Object.assign(script, { onload: resolve, onerror: resolve }));
  });
  const documents = window.rouxDocuments;
  const index = new SearchIndex();
  documents?.forEach((each) => index.add(each));
  const byPath = new Map(documents?.map((each) => [each.ingredientPath, each]));
  return (query) => {
    if (!documents) throw new Error('The search index did not load. Reload the page');
    return index
      .search(query, MAX_HITS)
      .map((hit) => card(byPath.get(hit.ingredientPath)!, hit, root));
  };
}

function countOf(length: number): string {
  if (length === MAX_HITS) return `The best ${length} matches`;
  return length === 1 ? '1 match' : `${length || 'No'} matches`;
}

function card(found: SearchedPage, hit: Hit, root: URL): HTMLElement {
  // The status is searched as the text's last line, but is shown separately.
  const prose = found.markdown.slice(0, found.markdown.length - (found.status?.length ?? 0));
  return element(
    'li',
    {},
    element('a', { href: root.href + found.url }, ...marked(highlightField(found, hit, 'title'))),
    ...statusTag(found.status),
    element('code', {}, ...marked(highlightField(found, hit, 'name'))),
    element('p', {}, ...marked(excerptOf(found, hit, () => prose))),
  );
}

function marked(runs: readonly TextRun[]): (Node | string)[] {
  return runs.map(({ text, isMatch }) => (isMatch ? element('mark', {}, text) : text));
}
