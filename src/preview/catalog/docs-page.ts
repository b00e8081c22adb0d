import path from 'node:path';
import { childPath } from '../../io/disk';
import { presentEntryPoints, type Ingredient } from '../../model/ingredient';
import { ingredientPathOf } from '../../model/ingredient-path';
import { LANGUAGE_OF_ENTRY_POINT } from '../../model/languages';
import { asScanError, readSource } from '../../scan/read-source';
import type { Choice } from '../render/variants';
import type { Facts } from './analysis';
import { codeBlock, markupBlock } from './code-block';
import { importLinesOf } from './import-lines';
import { hasPreview, type Page, type Source } from './page';

/** Tokens may be used by every other ingredient, and a page must not grow with the pantry. */
const MOST_NEIGHBOURS = 30;

interface SourceCode {
  key: string;
  filename: string;
  text: string;
  language: string;
}

export async function docsPage(
  page: Page,
  ingredient: Ingredient,
  source: Source,
  { uses, usedBy, problems }: Facts,
): Promise<string> {
  const { article } = source;
  const ingredientPath = ingredientPathOf(ingredient);
  const stage = hasPreview(ingredient) && (await stageOf(page, ingredient));
  const lead = await page.fill(article.lead, source);
  const rest = await page.fill(article.rest, source);
  const sources = sourcesOf(ingredient);
  const script = sources.find(({ key }) => key === 'javaScript');

  const relation = (heading: string, flag: string, others: readonly string[]): object => ({
    heading,
    others: others.slice(0, MOST_NEIGHBOURS).map((other) => neighbourOf(other, page)),
    more: Math.max(0, others.length - MOST_NEIGHBOURS),
    command: `roux graph ${flag} ${ingredientPath}`,
  });
  const faults = page.faults.map(({ message, file, place }) => ({
    severity: 'error',
    rule: 'no such variant',
    message,
    file: file!,
    ...place,
  }));
  const isGuide = sources.length + uses.length + usedBy.length === 0;
  const allProblems = [...faults, ...problems];

  return page.render('docs', {
    ingredientPath,
    titleId: article.titleId,
    status: article.status,
    lead,
    rest,
    stage,
    sources: sources.map(({ filename, text, language }) => ({
      filename,
      code: codeBlock(text, language),
    })),
    isGuide,
    hasFacts: !isGuide || allProblems.length > 0,
    imports: importLinesOf(ingredient, script?.text ?? ''),
    relations: isGuide
      ? []
      : [relation('Uses', '--uses', uses), relation('Used by', '--used-by', usedBy)],
    problems: allProblems.map((each) => ({
      ...each,
      file: path.relative(ingredient.path, each.file),
    })),
  });
}

/** The page holds every variant's HTML, and the browser shows one. A broken model leaves the default. */
async function stageOf(page: Page, ingredient: Ingredient): Promise<object> {
  const keys = await page.around.variantsOf(ingredient).catch(() => []);
  const choices: Choice[] = [{}, ...keys.map((variant) => ({ variant }))];
  const [main, ...variants] = await Promise.all(
    choices.map(async (choice) => ({
      key: choice.variant,
      isBlank: choice.variant?.trim() === '',
      url: page.previewUrl(ingredient, choice),
      code:
        ingredient.entryPoints.handlebars &&
        (await page.around
          .markupOf(ingredient, choice)
          .then(
            markupBlock,
            () => '<p class="none">The template does not render this on its own.</p>',
          )),
    })),
  );
  return { main, variants, frame: page.frame({}) };
}

function neighbourOf(ingredientPath: string, { root, around }: Page): object {
  const prefix = `${around.pantry.name}/`;
  if (!ingredientPath.startsWith(prefix)) return { label: ingredientPath };
  const label = ingredientPath.slice(prefix.length);
  return { label, url: root + around.addresses.docs(label) };
}

function sourcesOf(ingredient: Ingredient): SourceCode[] {
  const filenames = new Map(presentEntryPoints(ingredient));
  return [...LANGUAGE_OF_ENTRY_POINT.keys()].flatMap((key) => {
    const filename = filenames.get(key);
    if (!filename) return [];
    const language = path.extname(filename).slice(1);
    try {
      return { key, filename, language, text: readSource(childPath(ingredient.path, filename)) };
    } catch (error) {
      return { key, filename, language: '', text: asScanError(error).message };
    }
  });
}
