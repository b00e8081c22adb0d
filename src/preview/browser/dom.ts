export function one<T extends HTMLElement>(selector: string): T | null {
  return document.querySelector<T>(selector);
}

export function all<T extends HTMLElement>(selector: string, within: ParentNode = document): T[] {
  return [...within.querySelectorAll<T>(selector)];
}

/** A string among the children stays text. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export function statusTag(status: string | undefined): (Node | string)[] {
  return status
    ? [' ', element('span', { class: 'status', 'data-status': status, title: status }, status)]
    : [];
}

let announcer: HTMLElement | undefined;

/** Speaks to a screen reader. It reads only changes, so the text is set after a delay. */
export function announce(text: string): void {
  announcer ??= document.body.appendChild(
    element('div', { class: 'visually-hidden', 'aria-live': 'polite' }),
  );
  setTimeout(() => (announcer!.textContent = text), 100);
}

/** The item that should get the focus, if the key is `back`, `forward`, Home or End. */
export function itemForKey<T extends HTMLElement>(
  items: readonly T[],
  event: KeyboardEvent,
  [back, forward]: [string, string],
): T | undefined {
  const at = items.indexOf(event.target as T);
  const to = { [back]: at - 1, [forward]: at + 1, Home: 0, End: -1 }[event.key];
  if (to === undefined || at === -1 || event.altKey || event.metaKey) return undefined;
  event.preventDefault();
  return items.at(to % items.length);
}

/** Reads a stored value, or writes it first. If the browser blocks storage, nothing is stored. */
export function stored(
  area: 'localStorage' | 'sessionStorage',
  key: string,
  value?: string,
): string {
  try {
    if (value !== undefined) window[area].setItem(`roux:${key}`, value);
    return window[area].getItem(`roux:${key}`) ?? '';
  } catch {
    return '';
  }
}

/** Reads or writes a value in the history entry, which survives a live reload. */
export function historyState(key: string, value?: string): string | undefined {
  if (value !== undefined) history.replaceState({ ...history.state, [key]: value }, '');
  return (history.state as Record<string, string> | null)?.[key];
}

export function setQuery(key: string, value: string | undefined): void {
  const url = new URL(location.href);
  if (value === undefined) url.searchParams.delete(key);
  else url.searchParams.set(key, value);
  history.replaceState(history.state, '', url);
}
