// A frame is white, as a page is, unless its styles have a dark scheme to show.

const ASKS = /\(\s*prefers-color-scheme\s*:\s*(dark|light)\s*\)/g;
const [ALWAYS, NEVER] = ['(min-width: 0px)', '(min-resolution: 9999dppx)'];

const asWritten = new WeakMap<MediaList, string>();

/** Not every browser tells a frame of the scheme around it, so its media queries are answered here. */
export function showInScheme(page: Document, scheme: 'light' | 'dark'): void {
  const sheets = [...page.styleSheets, ...page.adoptedStyleSheets];
  const rules = sheets.flatMap(rulesIn);
  let hasSchemes = false;
  for (const holder of [...sheets, ...rules]) {
    const { media } = holder as { media?: MediaList };
    const query = media && (asWritten.get(media) ?? media.mediaText);
    if (!query?.match(ASKS)) continue;
    hasSchemes = true;
    asWritten.set(media!, query);
    media!.mediaText = query.replace(ASKS, (_, asked) => (asked === scheme ? ALWAYS : NEVER));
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
