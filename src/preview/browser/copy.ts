import { announce, element } from './dom';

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
