/** A frame is measured at this height, so that content with `height: 100vh` cannot grow it forever. */
const WINDOW_HEIGHT = 360;
/** A dialog may scroll a list of any length. */
const MAX_WINDOW_HEIGHT = 1200;
const MARGIN = 24;

/** On any of these a menu may open, without changing the size of its page. */
const OPENING_EVENTS = [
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
  let isScheduled = false;
  function fit(): void {
    isScheduled = false;
    if (frame.contentDocument !== page.ownerDocument) return;
    frame.style.height = `${WINDOW_HEIGHT}px`;
    const height = Math.ceil(heightOf(page));
    frame.style.height = '';
    // If the content has not changed, keep the height that the user may have dragged it to.
    if (height !== fitted) frame.parentElement!.style.height = `${(fitted = height) + 1}px`;
  }
  function fitSoon(): void {
    if (!isScheduled) requestAnimationFrame(fit);
    isScheduled = true;
  }
  new ResizeObserver(fitSoon).observe(page);
  new MutationObserver(fitSoon).observe(page, { subtree: true, childList: true, attributes: true });
  for (const type of OPENING_EVENTS) page.addEventListener(type, fitSoon, true);
}

function heightOf(page: HTMLElement): number {
  let height = page.scrollHeight > WINDOW_HEIGHT ? page.scrollHeight : page.offsetHeight;
  for (const element of elementsIn(page)) {
    const { position, visibility } = getComputedStyle(element);
    if (!/absolute|fixed/.test(position) || visibility !== 'visible') continue;
    // Visually hidden text is one pixel high.
    if (element.clientHeight <= 1) continue;
    if (position === 'fixed' || element.matches('dialog')) {
      height = Math.max(height, windowHeightFor(element));
    } else {
      const end = element.getBoundingClientRect().bottom + page.scrollTop;
      if (end > page.offsetHeight)
        height = Math.max(height, Math.min(end, page.scrollHeight) + MARGIN);
    }
  }
  return height;
}

/** The window height at which neither a dialog nor anything in it has to scroll. */
function windowHeightFor(dialog: Element): number {
  const { top, bottom, height: whole } = dialog.getBoundingClientRect();
  // An element that starts below the window is waiting to slide in.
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
  return Math.min(needed, MAX_WINDOW_HEIGHT);
}

function elementsIn(parent: ParentNode): Element[] {
  return [...parent.querySelectorAll('*')].flatMap((each) =>
    each.shadowRoot ? [each, ...elementsIn(each.shadowRoot)] : each,
  );
}
