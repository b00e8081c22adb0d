import { all, kept } from './dom';
import { fitToContent } from './frame-height';
import { showInScheme } from './frame-scheme';
import { currentScheme, onScheme } from './scheme';

/** Keeps a frame as tall as its content, and in the catalog's scheme. */
export function tendFrame(frame: HTMLIFrameElement): void {
  function paint(): void {
    // From a `file:` URL, a frame is closed to its page, which could not keep it legible.
    if (location.protocol === 'file:') return;
    frame.style.colorScheme = currentScheme();
    const page = frame.contentDocument;
    if (page?.documentElement) showInScheme(page, currentScheme());
  }
  function tend(): void {
    const page = frame.contentDocument;
    if (page?.URL === 'about:blank' || page?.readyState !== 'complete') return;
    paint();
    // A script may add its styles late.
    if (page.head) new MutationObserver(paint).observe(page.head, { childList: true });
    fitToContent(frame, page.documentElement);
  }
  frame.addEventListener('load', tend);
  onScheme(paint);
  tend();
}

export function offerWidths(): void {
  const apply = (choice: HTMLInputElement): void => {
    choice.checked = true;
    document.body.style.setProperty('--preview-width', choice.value);
  };
  for (const choice of all<HTMLInputElement>('input[name=width]')) {
    choice.addEventListener('change', () => {
      kept('width', choice.value);
      apply(choice);
    });
    if (choice.value === kept('width')) apply(choice);
  }
}
