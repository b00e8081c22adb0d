import { all, announce, element, historyState } from './dom';
import { fitToContent } from './frame-height';
import { applySchemeToFrame, currentScheme, onScheme } from './scheme';

const NOTICE_MS = 5000;

/** Keeps a frame on its preview, as tall as its content, and in the catalog's colour scheme. */
export function initFrame(frame: HTMLIFrameElement): void {
  function updateScheme(): void {
    // A `file:` page cannot reach into its frames, so it could not keep their text readable.
    if (location.protocol === 'file:') return;
    frame.style.colorScheme = currentScheme();
    const page = frame.contentDocument;
    if (page?.documentElement) applySchemeToFrame(page, currentScheme());
  }
  function onNavigate(event: NavigateEvent): void {
    if (!leavesPreview(event, frame.contentWindow!.location)) return;
    event.preventDefault();
    showBlockedNavigation(frame, event);
  }
  // `navigate` fires after the component's own handlers, for links, forms and `location` alike:
  // https://developer.mozilla.org/docs/Web/API/Navigation/navigate_event
  function guardNavigation(): void {
    frame.contentDocument?.defaultView?.navigation?.addEventListener('navigate', onNavigate);
  }
  function onLoad(): void {
    const page = frame.contentDocument;
    if (page?.URL === 'about:blank' || page?.readyState !== 'complete') return;
    guardNavigation();
    updateScheme();
    // A script may add its styles late.
    if (page.head) new MutationObserver(updateScheme).observe(page.head, { childList: true });
    fitToContent(frame, page.documentElement);
  }
  frame.addEventListener('load', onLoad);
  // The user may click in the frame before it has finished loading.
  addEventListener('blur', guardNavigation);
  onScheme(updateScheme);
  onLoad();
}

export function isPreviewUrl({ origin, pathname }: URL | Location): boolean {
  return origin === location.origin && /\/(preview(-\w+)?|variant-[^/]*)(\.html)?$/.test(pathname);
}

/** In-page links, reloads, downloads, `mailto:` and links to other previews are all allowed. */
function leavesPreview(event: NavigateEvent, current: Location): boolean {
  const { destination, navigationType, downloadRequest, formData } = event;
  if (destination.sameDocument || downloadRequest !== null) return false;
  if (navigationType === 'reload' || navigationType === 'traverse') return false;
  const url = new URL(destination.url);
  if (!/^https?:$/.test(url.protocol)) return false;
  // A form with no `action` is sent to the preview's own path, which would lose the variant.
  const isOtherPreview =
    url.pathname !== current.pathname || /[?&](variant|modelPath)=/.test(url.search);
  return !!formData || !isPreviewUrl(url) || !isOtherPreview;
}

function showBlockedNavigation(frame: HTMLIFrameElement, event: NavigateEvent): void {
  const { url } = event.destination;
  const label = url.startsWith(`${location.origin}/`) ? url.slice(location.origin.length) : url;
  const link = element('a', { href: url, target: '_blank' }, label);
  const notice = element('span', { class: 'frame-notice' }, 'The preview did not open ', link);
  frame.parentElement!.querySelector('.frame-notice')?.remove();
  frame.after(notice);
  announce(notice.textContent);
  setTimeout(() => notice.remove(), NOTICE_MS);
}

export function initWidthPicker(): void {
  const apply = (input: HTMLInputElement): void => {
    input.checked = true;
    document.body.style.setProperty('--preview-width', input.value);
  };
  for (const input of all<HTMLInputElement>('input[name=width]')) {
    input.addEventListener('change', () => {
      historyState('width', input.value);
      apply(input);
    });
    if (input.value === historyState('width')) apply(input);
  }
}
