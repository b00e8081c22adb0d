import { all, element, historyState, itemForKey } from './dom';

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
