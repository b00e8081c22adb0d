/*! Includes MiniSearch (copyright Luca Ongaro, MIT licence). */
import { offerCopy, offerCopyOfBlock } from './copy';
import { all, element } from './dom';
import { offerWidths, tendFrame } from './frames';
import { applyScheme, offerSchemes } from './scheme';
import { offerSearch } from './search';
import { showSidebar } from './sidebar';
import { makeTabs } from './tabs';
import { offerVariants } from './variants';

const root = new URL('..', (document.currentScript as HTMLScriptElement).src);

// This much runs before anything is drawn, so that nothing flashes.
document.documentElement.classList.add('has-script');
// An error page in a preview's frame has no need of a second sidebar.
document.documentElement.classList.toggle(
  'is-framed',
  window.parent !== window && /\/(preview|variant-[^/]*\.html)$/.test(location.pathname),
);
applyScheme();

// Not on `DOMContentLoaded`, which waits for the list of a large pantry.
document.addEventListener(
  'readystatechange',
  () => {
    offerSchemes();
    offerSearch(root);
    offerWidths();
    all<HTMLIFrameElement>('.frame iframe').forEach(tendFrame);
    offerVariants();
    all('.sources').forEach(makeTabs);
    all('pre:not(.excerpt):has(> code)').forEach(offerCopyOfBlock);
    all('.prose :is(h2, h3, h4, h5, h6)[id]').forEach(offerAnchor);
    for (const line of all('.imports dd')) {
      offerCopy(line, `Copy the ${line.previousElementSibling!.textContent} import`);
    }
  },
  { once: true },
);
document.addEventListener('DOMContentLoaded', () => showSidebar(root));

/** For the pointer alone: it would be one more stop for the keyboard at every heading. */
function offerAnchor(heading: HTMLElement): void {
  const href = `#${encodeURIComponent(heading.id)}`;
  heading.append(element('a', { class: 'anchor', href, tabindex: '-1', 'aria-hidden': 'true' }));
}
