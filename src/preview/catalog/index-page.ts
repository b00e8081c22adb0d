import path from 'node:path';
import { groupOf, type Entry } from './listing';
import { faultNotice, frontMatterFaults, type Page, type Source } from './page';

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
    readme: readme && (await readmeOf(page, readme)),
  });
}

/** The checker does not read a README, so its faults are shown above it. */
async function readmeOf(page: Page, readme: Source): Promise<object> {
  const { file, article } = readme;
  const lead = await page.fill(article.lead, readme);
  const rest = await page.fill(article.rest, readme);
  const faults = [...frontMatterFaults(readme), ...page.faults].map((each) =>
    faultNotice(each, path.dirname(file)),
  );
  return { titleId: article.titleId, faults, lead, rest };
}
