import { all, element, one, setQuery } from './dom';
import { initFrame } from './frames';

/** Each variant is a link to its preview. This shows it in the frame instead, and sets `?variant=`. */
export function initVariants(): void {
  const links = all<HTMLAnchorElement>('.variants a');
  const requested = new URLSearchParams(location.search).get('variant');
  const first = links.find(({ dataset }) => dataset.variant === requested);
  const notice = element('p', { class: 'error' }, `The model has no variant "${requested}".`);
  const { title = '' } = one('.preview-panel iframe') ?? {};

  function choose(link: HTMLAnchorElement): void {
    const { variant } = link.dataset;
    for (const each of links) each.ariaCurrent = each === link ? 'true' : null;
    all('[data-markup] > div').forEach((markup, index) => (markup.hidden = links[index] !== link));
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
  if (first) {
    choose(first);
    first.parentElement!.scrollTo(first.offsetLeft - 48, first.offsetTop - 48);
  } else if (requested !== null) {
    one('.preview-panel')?.before(notice);
  }
}
