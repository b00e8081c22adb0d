/** Content that fills its window would otherwise grow the frame for ever. */
const MAX_HEIGHT = 1200;

export function fitToContent(frame: HTMLIFrameElement): void {
  const observe = (): void => {
    const page = frame.contentDocument?.documentElement;
    if (!page) return;
    const fit = (): void =>
      void (frame.style.height = `${Math.min(page.offsetHeight + 1, MAX_HEIGHT)}px`);
    new ResizeObserver(() => requestAnimationFrame(fit)).observe(page);
  };
  frame.addEventListener('load', observe);
  observe();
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
