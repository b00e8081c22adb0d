// The tabs and copy buttons of code blocks.

import { all, announce, element, historyState, itemForKey } from './dom';

const COPIED_MS = 1500;

export function addCopyButtonToBlock(pre: HTMLElement): void {
  const block = element('div', { class: 'code' });
  pre.replaceWith(block);
  block.append(pre);
  addCopyButton(block, block.closest('[data-markup]') ? 'Copy the HTML' : 'Copy the code');
}

/** Adds a button that copies the `<code>` in `container`. */
export function addCopyButton(container: HTMLElement, label: string): void {
  const button = element('button', {
    type: 'button',
    class: 'copy',
    'aria-label': label,
    title: label,
  });
  button.addEventListener('click', () => {
    void copy(container.querySelector('code')!).then((isCopied) => {
      announce(isCopied ? 'Copied' : 'The text is selected, for you to copy');
      button.classList.toggle('is-copied', isCopied);
      setTimeout(() => button.classList.remove('is-copied'), COPIED_MS);
    });
  });
  container.append(button);
}

async function copy(code: HTMLElement): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(code.textContent);
    return true;
  } catch {
    // `navigator.clipboard` exists only on HTTPS and on localhost.
    getSelection()!.selectAllChildren(code);
    return document.execCommand('copy');
  }
}

/** Turns the `<details>` in a section, which work without scripts, into tabs. */
export function initTabs(section: HTMLElement): void {
  const tabs: HTMLElement[] = [];
  const panels = all('details', section).map((details, index) => {
    const [summary, ...content] = details.children;
    const [id, panelId] = [`roux.tab.${index}`, `roux.panel.${index}`];
    const attributes = { type: 'button', role: 'tab', id, 'aria-controls': panelId };
    tabs.push(element('button', attributes, summary!.textContent));
    const panel = element(
      'div',
      { role: 'tabpanel', id: panelId, 'aria-labelledby': id },
      ...content,
    );
    panel.className = details.className;
    Object.assign(panel.dataset, details.dataset);
    return panel;
  });

  function select(chosen: HTMLElement): void {
    tabs.forEach((tab, index) => {
      tab.setAttribute('aria-selected', String(tab === chosen));
      tab.tabIndex = tab === chosen ? 0 : -1;
      panels[index]!.hidden = tab !== chosen;
    });
    historyState('tab', chosen.textContent);
  }

  const list = element('div', { role: 'tablist', 'aria-label': 'Code' }, ...tabs);
  list.addEventListener('keydown', (event) => {
    const next = itemForKey(tabs, event, ['ArrowLeft', 'ArrowRight']);
    next?.focus();
    next?.click();
  });
  for (const tab of tabs) tab.addEventListener('click', () => select(tab));
  section.replaceChildren(list, ...panels);
  select(tabs.find(({ textContent }) => textContent === historyState('tab')) ?? tabs[0]!);
}
