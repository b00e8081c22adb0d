// A frame is white, as a page is, unless its styles have a dark scheme to show.

const ASKS = /\(\s*prefers-color-scheme\s*:\s*(dark|light)\s*\)/g;
const [ALWAYS, NEVER] = ['(min-width: 0px)', '(min-resolution: 9999dppx)'];

const asWritten = new WeakMap<object, string>();

export type Scheme = 'light' | 'dark';

/** The query that `holder` first had, with its question answered, if it asks for the scheme. */
function answered(holder: object, current: string, scheme: Scheme): string | undefined {
  const query = asWritten.get(holder) ?? current;
  if (!query.match(ASKS)) return undefined;
  asWritten.set(holder, query);
  return query.replace(ASKS, (_, asked) => (asked === scheme ? ALWAYS : NEVER));
}

/** A `<picture>` may have a source for each scheme. */
export function showPicturesInScheme(page: Document, scheme: Scheme): void {
  for (const source of page.querySelectorAll<HTMLSourceElement>('source[media]')) {
    source.media = answered(source, source.media, scheme) ?? source.media;
  }
}

/** Not every browser tells a frame of the scheme around it, so its media queries are answered here. */
export function showInScheme(page: Document, scheme: Scheme): void {
  showPicturesInScheme(page, scheme);
  const sheets = [...page.styleSheets, ...page.adoptedStyleSheets];
  const rules = sheets.flatMap(rulesIn);
  let hasSchemes = false;
  for (const holder of [...sheets, ...rules]) {
    const { media } = holder as { media?: MediaList };
    const query = media && answered(media, media.mediaText, scheme);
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
  // A page that names its schemes is taken at its word.
  hasSchemes = own ? own.includes(scheme) : hasSchemes || rules.some(usesBothSchemes);
  if (hasSchemes) style.colorScheme = scheme;
}

function usesBothSchemes(rule: CSSRule): boolean {
  return (rule as Partial<CSSStyleRule>).style?.cssText.includes('light-dark(') ?? false;
}

function rulesIn(holder: CSSStyleSheet | CSSRule): CSSRule[] {
  try {
    const { cssRules = [] } = ((holder as CSSImportRule).styleSheet ??
      holder) as Partial<CSSStyleSheet>;
    return [...cssRules].flatMap((rule) => [rule, ...rulesIn(rule)]);
  } catch {
    // A sheet from another origin keeps its rules to itself.
    return [];
  }
}
