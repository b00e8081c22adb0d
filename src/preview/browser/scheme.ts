// Light and dark, for the catalog and its frames.
// A frame stays white, like any page, unless its styles have a dark scheme.

import { one, stored } from './dom';

type Scheme = 'light' | 'dark';

const system = matchMedia('(prefers-color-scheme: dark)');
const listeners = new Set<(scheme: Scheme) => void>();
let chosen = stored('localStorage', 'scheme');

function systemScheme(): Scheme {
  return system.matches ? 'dark' : 'light';
}

export function currentScheme(): Scheme {
  return chosen === 'dark' || chosen === 'light' ? chosen : systemScheme();
}

export function onScheme(listener: (scheme: Scheme) => void): void {
  listeners.add(listener);
  listener(currentScheme());
}

export function applyScheme(): void {
  document.documentElement.style.colorScheme = currentScheme();
  listeners.forEach((listener) => listener(currentScheme()));
}

export function initSchemeSwitch(): void {
  const button = one('button.scheme')!;
  onScheme((scheme) => {
    button.setAttribute('aria-checked', String(scheme === 'dark'));
    applySchemeToPictures(document, scheme);
  });
  system.addEventListener('change', applyScheme);
  button.addEventListener('click', () => {
    const other = currentScheme() === 'dark' ? 'light' : 'dark';
    // Choosing the system's scheme means following the system again.
    chosen = other === systemScheme() ? '' : other;
    stored('localStorage', 'scheme', chosen);
    applyScheme();
  });
}

const SCHEME_QUERY = /\(\s*prefers-color-scheme\s*:\s*(dark|light)\s*\)/g;
const [ALWAYS, NEVER] = ['(min-width: 0px)', '(min-resolution: 9999dppx)'];

const originalQueries = new WeakMap<object, string>();

/** The original media query, with each `prefers-color-scheme` test made always true or false. */
function rewriteQuery(owner: object, current: string, scheme: Scheme): string | undefined {
  const query = originalQueries.get(owner) ?? current;
  if (!query.match(SCHEME_QUERY)) return undefined;
  originalQueries.set(owner, query);
  return query.replace(SCHEME_QUERY, (_, asked) => (asked === scheme ? ALWAYS : NEVER));
}

/** A `<picture>` may have a source for each scheme. */
function applySchemeToPictures(page: Document, scheme: Scheme): void {
  for (const source of page.querySelectorAll<HTMLSourceElement>('source[media]')) {
    source.media = rewriteQuery(source, source.media, scheme) ?? source.media;
  }
}

/** Not every browser passes the parent's scheme to a frame, so its media queries are rewritten. */
export function applySchemeToFrame(page: Document, scheme: Scheme): void {
  applySchemeToPictures(page, scheme);
  const sheets = [...page.styleSheets, ...page.adoptedStyleSheets];
  const rules = sheets.flatMap(rulesIn);
  let hasSchemes = false;
  for (const owner of [...sheets, ...rules]) {
    const { media } = owner as { media?: MediaList };
    const query = media && rewriteQuery(media, media.mediaText, scheme);
    if (!query) continue;
    hasSchemes = true;
    media.mediaText = query;
  }

  const { style } = page.documentElement;
  style.colorScheme = '';
  const meta = page.querySelector<HTMLMetaElement>('meta[name=color-scheme]');
  const own = getComputedStyle(page.documentElement).colorScheme.replace(
    'normal',
    meta?.content ?? '',
  );
  // If the page declares `color-scheme`, that decides.
  hasSchemes = own ? own.includes(scheme) : hasSchemes || rules.some(usesBothSchemes);
  if (hasSchemes) style.colorScheme = scheme;
}

function usesBothSchemes(rule: CSSRule): boolean {
  return (rule as Partial<CSSStyleRule>).style?.cssText.includes('light-dark(') ?? false;
}

function rulesIn(owner: CSSStyleSheet | CSSRule): CSSRule[] {
  try {
    const { cssRules = [] } = ((owner as CSSImportRule).styleSheet ??
      owner) as Partial<CSSStyleSheet>;
    return [...cssRules].flatMap((rule) => [rule, ...rulesIn(rule)]);
  } catch {
    // The rules of a cross-origin style sheet cannot be read.
    return [];
  }
}
