import { announce, element } from './dom';

const COPIED_MS = 1500;

export function offerCopyOfBlock(pre: HTMLElement): void {
  const block = element('div', { class: 'code' });
  pre.replaceWith(block);
  block.append(pre);
  offerCopy(block, block.closest('[data-markup]') ? 'Copy the HTML' : 'Copy the code');
}

/** Adds a button that copies the `<code>` in `holder`. */
export function offerCopy(holder: HTMLElement, label: string): void {
  const button = element('button', {
    type: 'button',
    class: 'copy',
    'aria-label': label,
    title: label,
  });
  button.addEventListener('click', () => {
    void copy(holder.querySelector('code')!).then((isCopied) => {
      announce(isCopied ? 'Copied' : 'The text is selected, for you to copy');
      button.classList.toggle('is-copied', isCopied);
      setTimeout(() => button.classList.remove('is-copied'), COPIED_MS);
    });
  });
  holder.append(button);
}

async function copy(code: HTMLElement): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(code.textContent);
    return true;
  } catch {
    // A page that is not served by HTTPS has no `clipboard`.
    getSelection()!.selectAllChildren(code);
    return document.execCommand('copy');
  }
}
