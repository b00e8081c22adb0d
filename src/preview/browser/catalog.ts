/*! Includes MiniSearch (copyright Luca Ongaro, MIT licence). */
import { addCopyButton, addCopyButtonToBlock, initTabs } from './code';
import { all, element } from './dom';
import { initFrame, initWidthPicker, isPreviewUrl } from './frames';
import { applyScheme, initSchemeSwitch } from './scheme';
import { initSearch } from './search';
import { initSidebar } from './sidebar';
import { initVariants } from './variants';

const root = new URL('..', (document.currentScript as HTMLScriptElement).src);

// This runs before the first paint, so that nothing flashes.
document.documentElement.classList.add('has-script');
// An error page in a preview frame must not show a second sidebar.
document.documentElement.classList.toggle(
  'is-framed',
  !!window.frameElement?.hasAttribute('data-roux-preview') ||
    (window.parent !== window && isPreviewUrl(location)),
);
applyScheme();

// `DOMContentLoaded` would wait for the sidebar's data, which is slow in a large pantry.
document.addEventListener(
  'readystatechange',
  () => {
    initSchemeSwitch();
    initSearch(root);
    initWidthPicker();
    all<HTMLIFrameElement>('.frame iframe').forEach(initFrame);
    initVariants();
    all('.sources').forEach(initTabs);
    all('pre:not(.excerpt):has(> code)').forEach(addCopyButtonToBlock);
    all('.prose :is(h2, h3, h4, h5, h6)[id]').forEach(addAnchor);
    for (const line of all('.imports dd')) {
      addCopyButton(line, `Copy the ${line.parentElement!.firstElementChild!.textContent} import`);
    }
  },
  { once: true },
);
document.addEventListener('DOMContentLoaded', () => initSidebar(root));

/** It is left out of the tab order, where it would add a stop at every heading. */
function addAnchor(heading: HTMLElement): void {
  const href = `#${encodeURIComponent(heading.id)}`;
  heading.append(element('a', { class: 'anchor', href, tabindex: '-1', 'aria-hidden': 'true' }));
}
