import { groupLabel } from '../../search/labels';
import { all, element, itemForKey, one, statusTag, stored } from './dom';

export interface PageLink {
  name: string;
  /** Relative to the catalog's root. */
  url: string;
  title: string;
  status?: string;
}

declare global {
  interface Window {
    /** In reading order. */
    rouxPages?: PageLink[];
  }
}

/** In a larger pantry, groups start closed. */
const MAX_PAGES_EXPANDED = 60;

export function initSidebar(root: URL): void {
  const nav = one('nav.tree')!;
  const pages = window.rouxPages ?? [];
  const isDocs = document.body.matches('.page-docs');
  const at = isDocs ? pages.findIndex(({ name }) => name === document.body.dataset.name) : -1;
  if (document.body.matches('.page-index')) nav.querySelector('a')!.ariaCurrent = 'page';
  nav.append(treeOf(pages, pages[at], root));
  restoreScroll(nav, root);
  initArrowKeys(nav);
  initMenuButton(nav);
  if (at !== -1 && pages.length > 1)
    one('main')!.after(pagerOf(pages[at - 1], pages[at + 1], root));
}

function treeOf(pages: readonly PageLink[], current: PageLink | undefined, root: URL): HTMLElement {
  const lists = new Map([['', element('ul')]]);
  function listOf(segments: readonly string[]): HTMLElement {
    const group = segments.join('/');
    if (!lists.has(group)) {
      const list = element('ul');
      const details = element(
        'details',
        {},
        element('summary', {}, groupLabel(segments.at(-1)!)),
        list,
      );
      const key = `${root.pathname}${group}/`;
      const was = stored('sessionStorage', key);
      details.open =
        current?.name.startsWith(`${group}/`) ||
        (was ? was === 'open' : pages.length <= MAX_PAGES_EXPANDED);
      details.addEventListener('toggle', () =>
        stored('sessionStorage', key, details.open ? 'open' : 'closed'),
      );
      listOf(segments.slice(0, -1)).append(element('li', {}, details));
      lists.set(group, list);
    }
    return lists.get(group)!;
  }

  for (const page of pages) {
    const title = element('span', {}, page.title);
    const link = element('a', { href: root.href + page.url }, title, ...statusTag(page.status));
    if (page === current) link.ariaCurrent = 'page';
    listOf(page.name.split('/').slice(0, -1)).append(element('li', {}, link));
  }
  return lists.get('')!;
}

/** Keeps the scroll position from one page to the next, with the current page in view. */
function restoreScroll(nav: HTMLElement, root: URL): void {
  nav.scrollTop = Number(stored('sessionStorage', root.pathname));
  showCurrent(nav);
  addEventListener('pagehide', () => stored('sessionStorage', root.pathname, `${nav.scrollTop}`));
}

/** `scrollIntoView` would also move the starting point of the Tab key. */
function showCurrent(nav: HTMLElement): void {
  const current = nav.querySelector<HTMLElement>('[aria-current]');
  if (!current) return;
  const above = current.offsetTop - nav.scrollTop;
  if (above < 0 || above + current.offsetHeight > nav.clientHeight) {
    nav.scrollTop = current.offsetTop - nav.clientHeight / 2;
  }
}

function initArrowKeys(nav: HTMLElement): void {
  nav.addEventListener('keydown', (event) => {
    const shown = all('a, summary', nav).filter((each) => each.checkVisibility());
    itemForKey(shown, event, ['ArrowUp', 'ArrowDown'])?.focus();
    const group = (event.target as Element).closest('details');
    if (!group || event.altKey || event.metaKey) return;
    if (event.key === 'ArrowRight') group.open = true;
    if (event.key !== 'ArrowLeft') return;
    const summary = group.querySelector('summary')!;
    if (event.target === summary) group.open = false;
    summary.focus();
  });
}

/** On a phone, the tree is hidden behind a button. */
function initMenuButton(nav: HTMLElement): void {
  const button = one('button.menu')!;
  button.addEventListener('click', () => {
    button.ariaExpanded = String(button.ariaExpanded !== 'true');
    showCurrent(nav);
  });
  one('.sidebar')!.addEventListener('keydown', ({ key }) => {
    if (key !== 'Escape' || button.ariaExpanded !== 'true') return;
    button.ariaExpanded = 'false';
    button.focus();
  });
}

function pagerOf(
  previous: PageLink | undefined,
  next: PageLink | undefined,
  root: URL,
): HTMLElement {
  const link = (page: PageLink | undefined, rel: string, label: string): HTMLElement[] =>
    page
      ? [
          element(
            'a',
            { href: root.href + page.url, rel },
            element('small', {}, label),
            ' ',
            page.title,
          ),
        ]
      : [];
  const links = [...link(previous, 'prev', 'Previous'), ...link(next, 'next', 'Next')];
  return element('nav', { class: 'pager', 'aria-label': 'Previous and next' }, ...links);
}
