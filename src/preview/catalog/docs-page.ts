import path from 'node:path';
import { childPath, contains, realPath } from '../../fs/disk';
import { presentEntryPoints, type Ingredient } from '../../core/model/ingredient';
import { ingredientPathOf } from '../../core/model/ingredient-path';
import { LANGUAGE_OF_ENTRY_POINT, languageOfFile } from '../../core/model/languages';
import { asScanError, readSource } from '../../languages/read-source';
import { withRelativePaths, type RenderError } from '../render/failure';
import type { Facts } from './analysis';
import { codeBlock } from './code-block';
import { importLinesOf } from './import-lines';
import { hasPreview, type Page, type Source } from './page';
import { stageOf } from './stage';

/** Tokens may be used by every other ingredient, and a page must not grow with the pantry. */
const MOST_NEIGHBOURS = 30;

interface Shown {
  severity: string;
  rule: string;
  message: string;
  file: string | undefined;
}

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
  const isGuide = sources.length + uses.length + usedBy.length === 0;
  const allProblems = [
    ...page.faults.map((each) => asProblem('error', 'no such variant', each)),
    ...[...page.brokenVariants.values()].map((each) =>
      asProblem('warning', 'broken variant', each),
    ),
    ...problems,
  ].map((each) => ({
    ...each,
    message: withRelativePaths(each.message, page.around.project.folder),
  }));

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
      file: each.file && wayTo(each.file, ingredient.path),
    })),
  });
}

function asProblem(severity: string, rule: string, { message, file, place }: RenderError): Shown {
  return { severity, rule, message, file, ...place };
}

/** A compiler names a file by its real path, and the checker as the pantry does. */
function wayTo(file: string, folder: string): string {
  return path.relative(contains(folder, file) ? folder : realPath(folder), file);
}

function neighbourOf(ingredientPath: string, { root, around }: Page): object {
  const prefix = `${around.pantry.name}/`;
  if (!ingredientPath.startsWith(prefix)) return { label: ingredientPath };
  const label = ingredientPath.slice(prefix.length);
  return { label, url: root + around.addresses.docs(label) };
}

/** The usual entry points in their order, and then those that the pantry adds. */
function sourcesOf(ingredient: Ingredient): SourceCode[] {
  const filenames = new Map(presentEntryPoints(ingredient));
  return [...new Set([...LANGUAGE_OF_ENTRY_POINT.keys(), ...filenames.keys()])].flatMap((key) => {
    const filename = filenames.get(key);
    const byName = filename && languageOfFile(filename) && path.extname(filename).slice(1);
    const language = byName ?? LANGUAGE_OF_ENTRY_POINT.get(key);
    if (!filename || !language) return [];
    try {
      return { key, filename, language, text: readSource(childPath(ingredient.path, filename)) };
    } catch (error) {
      return { key, filename, language: '', text: asScanError(error).message };
    }
  });
}
