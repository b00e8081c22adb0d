import { groupOf, type Entry } from './listing';
import type { Page, Source } from './page';

/** The README, where there is one, and below it the ingredients by group. */
export async function indexPage(
  page: Page,
  entries: readonly Entry[],
  readme: Source | undefined,
): Promise<string> {
  const groups: { name: string; entries: Entry[] }[] = [];
  for (const entry of entries) {
    if (groups.at(-1)?.name !== groupOf(entry)) groups.push({ name: groupOf(entry), entries: [] });
    groups.at(-1)!.entries.push(entry);
  }
  return page.render('index', {
    groups,
    count: `${entries.length.toLocaleString('en')} ingredient${entries.length === 1 ? '' : 's'}`,
    readme: readme && {
      titleId: readme.article.titleId,
      lead: await page.fill(readme.article.lead, readme),
      rest: await page.fill(readme.article.rest, readme),
    },
  });
}
