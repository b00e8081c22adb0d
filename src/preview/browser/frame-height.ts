/** A frame is measured at this height, so that content that fills its window cannot keep growing it. */
const WINDOW_HEIGHT = 360;
/** A dialog may scroll a list of any length. */
const TALLEST_WINDOW = 1200;
const MARGIN = 24;

/** A menu can open in any of these ways without changing the size of its page. */
const OPENINGS = [
  'toggle',
  'change',
  'focusin',
  'focusout',
  'mouseover',
  'mouseout',
  'transitionend',
  'animationend',
];

export function fitToContent(frame: HTMLIFrameElement, page: HTMLElement): void {
  let fitted = 0;
  let isDue = false;
  function fit(): void {
    isDue = false;
    if (frame.contentDocument !== page.ownerDocument) return;
    frame.style.height = `${WINDOW_HEIGHT}px`;
    const height = Math.ceil(heightOf(page));
    frame.style.height = '';
    // Otherwise the height is left as the reader has dragged it.
    if (height !== fitted) frame.parentElement!.style.height = `${(fitted = height) + 1}px`;
  }
  function fitSoon(): void {
    if (!isDue) requestAnimationFrame(fit);
    isDue = true;
  }
  new ResizeObserver(fitSoon).observe(page);
  new MutationObserver(fitSoon).observe(page, { subtree: true, childList: true, attributes: true });
  for (const type of OPENINGS) page.addEventListener(type, fitSoon, true);
}

function heightOf(page: HTMLElement): number {
  let height = page.scrollHeight > WINDOW_HEIGHT ? page.scrollHeight : page.offsetHeight;
  for (const element of elementsIn(page)) {
    const { position, visibility } = getComputedStyle(element);
    if (!/absolute|fixed/.test(position) || visibility !== 'visible') continue;
    // Text for screen readers alone is one pixel high.
    if (element.clientHeight <= 1) continue;
    if (position === 'fixed' || element.matches('dialog')) {
      height = Math.max(height, windowFor(element));
    } else {
      const end = element.getBoundingClientRect().bottom + page.scrollTop;
      if (end > page.offsetHeight)
        height = Math.max(height, Math.min(end, page.scrollHeight) + MARGIN);
    }
  }
  return height;
}

/** The window in which a dialog, and all in it, has no need to scroll. */
function windowFor(dialog: Element): number {
  const { top, bottom, height: whole } = dialog.getBoundingClientRect();
  // One that starts below the window is waiting to slide in.
  let needed = top < WINDOW_HEIGHT && bottom > WINDOW_HEIGHT ? bottom + MARGIN : WINDOW_HEIGHT;
  for (const part of [dialog, ...elementsIn(dialog)]) {
    const hidden =
      part.clientHeight > 1 && getComputedStyle(part).overflowY !== 'visible'
        ? part.scrollHeight - part.clientHeight
        : 0;
    const own = part.getBoundingClientRect().height;
    if (hidden > 1 || own > WINDOW_HEIGHT) {
      needed = Math.max(needed, Math.max(whole, own) + hidden + 2 * MARGIN);
    }
  }
  return Math.min(needed, TALLEST_WINDOW);
}

function elementsIn(parent: ParentNode): Element[] {
  return [...parent.querySelectorAll('*')].flatMap((each) =>
    each.shadowRoot ? [each, ...elementsIn(each.shadowRoot)] : each,
  );
}
