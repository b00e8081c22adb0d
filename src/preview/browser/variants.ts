import { all, element, one, setQuery } from './dom';
import { tendFrame } from './frames';

/** Each variant is a link to its preview. Here it is shown in place, under `?variant=<key>`. */
export function offerVariants(): void {
  const links = all<HTMLAnchorElement>('.variants a');
  const wanted = new URLSearchParams(location.search).get('variant');
  const first = links.find(({ dataset }) => dataset.variant === wanted);
  const notice = element('p', { class: 'fault' }, `The model has no variant "${wanted}".`);
  const { title = '' } = one('.stage iframe') ?? {};

  function choose(link: HTMLAnchorElement): void {
    const { variant } = link.dataset;
    for (const each of links) each.ariaCurrent = each === link ? 'true' : null;
    all('[data-markup] > div').forEach((markup, index) => (markup.hidden = links[index] !== link));
    one<HTMLAnchorElement>('.alone')!.href = link.href;

    // A new frame, since a new `src` would be a step in the history.
    const old = one<HTMLIFrameElement>('.stage iframe')!;
    const frame = Object.assign(old.cloneNode() as HTMLIFrameElement, {
      src: link.href,
      title: variant === undefined ? title : `${title}: ${variant}`,
    });
    old.replaceWith(frame);
    tendFrame(frame);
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
  } else if (wanted !== null) {
    one('.stage')?.before(notice);
  }
}
