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
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export function statusTag(status: string | undefined): (Node | string)[] {
  return status
    ? [' ', element('span', { class: 'status', 'data-status': status, title: status }, status)]
    : [];
}

let announcer: HTMLElement | undefined;

/** Tells a screen reader. It hears only of a change, so the text comes after the element. */
export function announce(text: string): void {
  announcer ??= document.body.appendChild(
    element('div', { class: 'unseen', 'aria-live': 'polite' }),
  );
  setTimeout(() => (announcer!.textContent = text), 100);
}

/** Where a key leads from the focused one of `items`, if it is one of the two given, Home or End. */
export function stepFrom<T extends HTMLElement>(
  items: readonly T[],
  event: KeyboardEvent,
  [back, on]: [string, string],
): T | undefined {
  const at = items.indexOf(event.target as T);
  const to = { [back]: at - 1, [on]: at + 1, Home: 0, End: -1 }[event.key];
  if (to === undefined || at === -1 || event.altKey || event.metaKey) return undefined;
  event.preventDefault();
  return items.at(to % items.length);
}

/** A browser may forbid storage, and then nothing is remembered. */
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

/** What is kept in the history entry outlasts a live reload. */
export function kept(key: string, value?: string): string | undefined {
  if (value !== undefined) history.replaceState({ ...history.state, [key]: value }, '');
  return (history.state as Record<string, string> | null)?.[key];
}

export function setQuery(key: string, value: string | undefined): void {
  const url = new URL(location.href);
  if (value === undefined) url.searchParams.delete(key);
  else url.searchParams.set(key, value);
  history.replaceState(history.state, '', url);
}
