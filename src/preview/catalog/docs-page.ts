// An ingredient's docs page. This file gathers the data, and views/docs.hbs lays it out.

import path from 'node:path';
import { presentEntryPoints, type Ingredient } from '../../core/model/ingredient';
import { ingredientPathOf } from '../../core/model/ingredient-path';
import { LANGUAGE_OF_ENTRY_POINT } from '../../core/model/languages';
import { childPath, contains, realPath } from '../../fs/disk';
import { languageOfFile, templateOf } from '../../languages';
import { isDataFile } from '../../languages/data';
import { asScanError, readSource } from '../../languages/read-source';
import { ingredientLabel } from '../../search/labels';
import { hasMarkup, hasPreview } from '../render/entry-files';
import { RenderError } from '../render/errors';
import type { Sample } from '../render/sample';
import type { ModelSelector } from '../render/variants';
import type { Analysis } from './analysis';
import { loadDocs } from './article';
import { codeBlock, markupBlock } from './code-block';
import { Page, type CatalogContext, type RenderedPage } from './page';
import { escapeHtml } from './sanitize-html';
import { importLinesOf, parameterTableOf } from './usage';

/** The most entries under "Uses" and "Used by". A shared ingredient may be used by all the others. */
const MAX_RELATED = 30;

interface PageProblem {
  severity: string;
  rule: string;
  message: string;
  file: string | undefined;
}

interface EntryPointSource {
  key: string;
  filename: string;
  text: string;
  /** The name that highlight.js has for it. */
  language: string;
}

export async function renderDocsPage(
  context: CatalogContext,
  ingredient: Ingredient,
  analysis: Analysis,
): Promise<RenderedPage> {
  const article = await loadDocs(ingredient, context.cache);
  const page = new Page(context, article.title, ingredient);
  const previewPanel =
    hasPreview(ingredient, context.options) && (await previewPanelOf(page, ingredient));
  const { intro, body } = await page.renderArticle(article);

  const ingredientPath = ingredientPathOf(ingredient);
  const { uses, usedBy, problems: checkProblems } = analysis.reportOn(ingredient);
  const problems = problemsOf(page, ingredient, checkProblems);
  const sources = readEntryPoints(ingredient);
  const isGuide = sources.length + uses.length + usedBy.length === 0;
  const relations = [
    relationOf(page, 'Uses', uses, `roux graph --uses ${ingredientPath}`),
    relationOf(page, 'Used by', usedBy, `roux graph --used-by ${ingredientPath}`),
  ];

  const samples = previewPanel ? previewPanel.tabs.map(({ sample }) => sample) : [];
  const usage = { ingredient, samples, parameters: analysis.parametersOf(ingredient) };
  const parameters = parameterTableOf(usage);

  const html = page.render('docs', {
    ingredientPath,
    titleId: article.titleId,
    status: article.status,
    intro,
    body,
    previewPanel,
    hasCode: sources.length > 0 || hasMarkup(ingredient, context.options),
    sources: sources.map(({ filename, text, language }) => ({
      filename,
      code: codeBlock(text, language),
    })),
    isGuide,
    hasInfo: !isGuide || problems.length > 0,
    imports: importLinesOf(usage, sources),
    parameters,
    hasMainColumn: !!body || !!parameters,
    relations: isGuide ? [] : relations,
    problems,
  });
  return { html, page, article };
}

/** The top of the page: a frame, and a link and the HTML for each variant. */
async function previewPanelOf(
  page: Page,
  ingredient: Ingredient,
): Promise<{ tabs: { sample?: Sample }[]; [key: string]: unknown }> {
  const { context } = page;
  // If the model is broken there are no variants, and the frame shows the error.
  const entries = await context.renderer.pages.variants(ingredient).catch(() => []);
  const ofDefault = renderVariant(context, ingredient, {});
  const [main, ...rendered] = await Promise.all([
    ofDefault,
    ...entries.map(({ key, isDefault }) =>
      isDefault ? ofDefault : renderVariant(context, ingredient, { variant: key }),
    ),
  ]);
  const urls = entries.map(({ key }, index) => {
    const { error } = rendered[index]!;
    if (!error || main.error) return page.addPreview(ingredient, { variant: key });
    // Only a warning, since a model may have `variants` that were never meant as previews.
    const url = context.urls.preview(ingredient.name, { variant: key });
    const message = `The variant "${key}" does not render: ${error.message}`;
    page.brokenVariants.set(url, new RenderError(message, error.file, error.position));
    return page.root + url;
  });

  const listed = entries.flatMap(({ key, label: name = key, isHidden, isDefault }, index) => {
    if (isHidden) return [];
    const label = name.trim() === '' ? `“${name}”` : name;
    return {
      key,
      label,
      isDefault,
      isVariant: true,
      url: urls[index],
      code: rendered[index]!.code,
      sample: rendered[index]!.sample,
    };
  });
  const url = page.addPreview(ingredient, {});
  // An example that is the default is listed once, under its own name.
  const tabs = listed[0]?.isDefault
    ? listed
    : [{ label: 'Default', url, code: main.code, sample: main.sample }, ...listed];
  return {
    url,
    tabs: tabs.map((tab) => ({ ...tab, code: tab.code() })),
    hasVariants: listed.length > 0,
    hasMarkup: hasMarkup(ingredient, context.options),
    frame: page.renderFrame({}),
  };
}

/** `code` makes the block of HTML to copy. `error` is set if the variant's preview page fails. */
async function renderVariant(
  context: CatalogContext,
  ingredient: Ingredient,
  selector: ModelSelector,
): Promise<{ code: () => string; sample?: Sample; error: RenderError | undefined }> {
  const toError = (error: unknown): RenderError => RenderError.of(error);
  const markup = await context.renderMarkup(ingredient, selector).catch(toError);
  const code = (): string =>
    !(markup instanceof RenderError)
      ? markupBlock(markup.html)
      : `<p class="none">The template does not render on its own: ${escapeHtml(markup.forPage(context.options.folder).message)}</p>`;
  // A custom preview page may fail when the template works, or work when the template fails.
  const mustRenderPage =
    markup instanceof RenderError ||
    (await context.renderer.hasCustomPage(ingredient).catch(() => true));
  const preview =
    mustRenderPage && (await context.renderer.preview(ingredient, selector).catch(toError));
  const sample = markup instanceof RenderError ? undefined : markup.sample;
  return { code, sample, error: preview instanceof RenderError ? preview : undefined };
}

/** The errors that came up while the page was rendered, and then those of `roux check`. */
function problemsOf(page: Page, ingredient: Ingredient, fromCheck: PageProblem[]): PageProblem[] {
  const toProblems = (
    severity: string,
    rule: string,
    errors: Iterable<RenderError>,
  ): PageProblem[] =>
    Array.from(errors, ({ message, file, position }) => ({
      severity,
      rule,
      message,
      file,
      ...position,
    }));
  return [
    ...toProblems('error', 'no such variant', page.missingVariants),
    ...toProblems('warning', 'broken variant', page.brokenVariants.values()),
    ...fromCheck,
  ].map((problem) => ({
    ...problem,
    message: new RenderError(problem.message).forPage(page.context.options.folder).message,
    file: problem.file && relativePath(ingredient.path, problem.file),
  }));
}

/** A compiler reports real paths, but `check` reports paths that may go through a symlink. */
function relativePath(folder: string, file: string): string {
  return path.relative(contains(folder, file) ? folder : realPath(folder), file);
}

/** A list of ingredients. Only those of this pantry have a page to link to. */
function relationOf(page: Page, heading: string, paths: string[], command: string): object {
  const { pantry, urls } = page.context;
  const prefix = `${pantry.name}/`;
  const ingredients = paths.slice(0, MAX_RELATED).map((ingredientPath) => {
    if (!ingredientPath.startsWith(prefix)) return { label: ingredientPath };
    const name = ingredientPath.slice(prefix.length);
    return { label: ingredientLabel(name), url: page.root + urls.docs(name) };
  });
  return { heading, ingredients, more: paths.length - ingredients.length, command };
}

/** The built-in entry points first, and then those that the pantry declares. */
function readEntryPoints(ingredient: Ingredient): EntryPointSource[] {
  const filenames = new Map(presentEntryPoints(ingredient));
  return [...new Set([...LANGUAGE_OF_ENTRY_POINT.keys(), ...filenames.keys()])].flatMap((key) => {
    const filename = filenames.get(key);
    const language = filename && highlightLanguageOf(key, filename, ingredient);
    if (!filename || !language) return [];
    try {
      return { key, filename, language, text: readSource(childPath(ingredient.path, filename)) };
    } catch (error) {
      return { key, filename, language: '', text: asScanError(error).message };
    }
  });
}

function highlightLanguageOf(
  key: string,
  filename: string,
  ingredient: Ingredient,
): string | undefined {
  const extension = path.extname(filename);
  if (languageOfFile(filename) || (key === 'model' && isDataFile(filename)))
    return extension.slice(1);
  const template = templateOf(ingredient);
  const isLikeTemplate =
    template?.language.takesAnyExtension && extension === path.extname(template.filename);
  return isLikeTemplate ? template.language.id : LANGUAGE_OF_ENTRY_POINT.get(key);
}
