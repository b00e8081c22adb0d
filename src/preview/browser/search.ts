import { excerptOf, piecesOf, type Piece } from '../../search/highlights';
import { SearchIndex, type Hit, type SearchDocument } from '../../search/search-index';

type Listed = SearchDocument & { url: string };

declare global {
  interface Window {
    rouxDocuments?: Listed[];
  }
}

const MOST_SHOWN = 100;

export function searchAsYouType(box: HTMLInputElement, documents: readonly Listed[]): void {
  const results = document.querySelector<HTMLElement>('[data-results]')!;
  const groups = document.querySelector<HTMLElement>('[data-groups]')!;
  const status = document.querySelector('[role=status]')!;
  const idleStatus = status.textContent;
  const byPath = new Map(documents.map((each) => [each.ingredientPath, each]));
  let index: SearchIndex | undefined;

  function find(query: string): Hit[] {
    if (!index) {
      index = new SearchIndex();
      for (const each of documents) index.add(each);
    }
    return index.search(query, MOST_SHOWN);
  }

  function show(): void {
    const query = box.value.trim();
    const hits = query ? find(query) : [];
    results.replaceChildren(...hits.map((hit) => card(byPath.get(hit.ingredientPath)!, hit)));
    results.hidden = hits.length === 0;
    groups.hidden = query !== '';
    status.textContent = query ? `${countOf(hits)} for “${query}”` : idleStatus;
    history.replaceState(null, '', query ? `?q=${encodeURIComponent(query)}` : location.pathname);
  }

  box.addEventListener('input', show);
  box.form!.addEventListener('submit', (event) => {
    event.preventDefault();
    results.querySelector('a')?.click();
  });
  box.value ||= new URLSearchParams(location.search).get('q') ?? '';
  if (box.value) show();
}

function countOf({ length }: readonly Hit[]): string {
  if (length === MOST_SHOWN) return `The best ${length} matches`;
  return length === 1 ? '1 match' : `${length || 'No'} matches`;
}

function card(listed: Listed, hit: Hit): HTMLElement {
  const link = Object.assign(marked('a', piecesOf(listed, hit, 'title')), {
    href: `./${listed.url}`,
  });
  const item = document.createElement('li');
  item.append(
    link,
    marked('code', piecesOf(listed, hit, 'name')),
    marked('p', excerptOf(listed, hit, () => listed.markdown)),
  );
  return item;
}

function marked(tag: string, pieces: readonly Piece[]): HTMLElement {
  const element = document.createElement(tag);
  for (const { text, isMatch } of pieces) {
    element.append(
      isMatch ? Object.assign(document.createElement('mark'), { textContent: text }) : text,
    );
  }
  return element;
}
