import { all, announce, element, one, setQuery } from './dom';
import { initFrame } from './frames';

/** More variants than this get a box that filters them. */
const MAX_WITHOUT_FILTER = 12;

/** Each variant is a link to its preview. This shows it in the frame instead, and sets `?variant=`. */
export function initVariants(): void {
  const links = all<HTMLAnchorElement>('.variants a');
  const requested = new URLSearchParams(location.search).get('variant');
  const first = links.find(({ dataset }) => dataset.variant === requested);
  const notice = element('p', { class: 'error' }, `This page lists no variant "${requested}".`);
  const { title = '' } = one('.preview-panel iframe') ?? {};

  function choose(link: HTMLAnchorElement): void {
    const { variant } = link.dataset;
    for (const each of links) each.ariaCurrent = each === link ? 'true' : null;
    for (const selector of ['[data-markup] > div', '[data-calls] > dd'])
      all(selector).forEach((each, index) => (each.hidden = links[index] !== link));
    one<HTMLAnchorElement>('.open-alone')!.href = link.href;

    // Replace the frame, since changing its `src` would add a history entry.
    const old = one<HTMLIFrameElement>('.preview-panel iframe')!;
    const frame = Object.assign(old.cloneNode() as HTMLIFrameElement, {
      src: link.href,
      title: variant === undefined ? title : `${title}: ${variant}`,
    });
    old.replaceWith(frame);
    initFrame(frame);
    notice.remove();
    setQuery('variant', variant);
  }

  for (const link of links) {
    link.addEventListener('click', (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
      event.preventDefault();
      choose(link);
    });
  }
  if (links.length > MAX_WITHOUT_FILTER) addFilter(links);
  if (first) {
    choose(first);
    first.parentElement!.scrollTo(first.offsetLeft - 48, first.offsetTop - 48);
  } else if (requested !== null) {
    one('.preview-panel')?.before(notice);
  }
}

/** Typing hides the variants that lack any of the words, and Enter shows the first that is left. */
function addFilter(links: readonly HTMLAnchorElement[]): void {
  const label = `Filter ${links.length} variants`;
  const input = element('input', { type: 'search', placeholder: label, 'aria-label': label });
  const none = element('span', { class: 'none', hidden: '' }, 'No variant matches.');
  input.addEventListener('input', () => {
    const words = input.value.toLowerCase().split(/\s+/);
    for (const link of links)
      link.hidden = !words.every((word) => link.textContent.toLowerCase().includes(word));
    const count = links.filter(({ hidden }) => !hidden).length;
    none.hidden = count > 0;
    announce(`${count} of ${links.length} variants`);
  });
  input.addEventListener('keydown', ({ key }) => {
    if (key === 'Enter') links.find(({ hidden }) => !hidden)?.click();
  });
  const list = links[0]!.parentElement!;
  list.append(none);
  list.parentElement!.before(element('div', { class: 'variant-filter' }, input));
}
