/** A frame is measured at this height, so that content that fills its window cannot keep growing it. */
const WINDOW_HEIGHT = 360;

export function fitToContent(frame: HTMLIFrameElement): void {
  let fitted = 0;
  function fit(page: HTMLElement): void {
    frame.style.height = `${WINDOW_HEIGHT}px`;
    const isWindowed = page.scrollHeight > WINDOW_HEIGHT || hasFixedContent(page);
    const height = isWindowed ? page.scrollHeight : page.offsetHeight;
    frame.style.height = '';
    // Otherwise the height is left as the reader has dragged it.
    if (height !== fitted) frame.parentElement!.style.height = `${(fitted = height) + 1}px`;
  }
  function observe(): void {
    const page = frame.contentDocument?.documentElement;
    if (page) new ResizeObserver(() => requestAnimationFrame(() => fit(page))).observe(page);
  }
  frame.addEventListener('load', observe);
  observe();
}

/** Such as a dialog, which adds nothing to the height of its page. */
function hasFixedContent(page: HTMLElement): boolean {
  return [...page.querySelectorAll('body *')].some(
    (element) => element.clientHeight > 0 && getComputedStyle(element).position === 'fixed',
  );
}

/** The choice is kept in the history entry, so that it outlasts a live reload. */
export function offerWidths(choices: readonly HTMLInputElement[]): void {
  const apply = (choice: HTMLInputElement): void => {
    choice.checked = true;
    document.body.style.setProperty('--preview-width', choice.value);
    history.replaceState({ width: choice.value }, '');
  };
  for (const choice of choices) {
    choice.addEventListener('change', () => apply(choice));
    if (choice.value === (history.state as { width?: string } | null)?.width) apply(choice);
  }
}
