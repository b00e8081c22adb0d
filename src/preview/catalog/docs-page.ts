import path from 'node:path';
import { docsOf } from '../../prose/read-docs';
import { asScanError } from '../../graph/source-files';
import { childPath } from '../../io/disk';
import { presentEntryPoints, type Ingredient } from '../../model/ingredient';
import { ingredientPathOf } from '../../model/ingredient-path';
import { LANGUAGE_OF_ENTRY_POINT, LANGUAGES, type Language } from '../../model/languages';
import { readSource } from '../../scan/read-source';
import { rootFrom, type Addresses } from './addresses';
import type { Analysis } from './analysis';
import { DocsLinks, type Variant } from './docs-links';
import { codeBlock } from './highlight';
import { renderDocs } from './markdown';
import { renderPage, renderView } from './views';

export interface DocsPage {
  html: string;
  variants: Variant[];
}

const IMPORTS: Record<Language, [label: string, write: (ingredientPath: string) => string]> = {
  handlebars: ['Handlebars', (ingredientPath) => `{{> ${ingredientPath}}}`],
  javaScript: ['JavaScript', (ingredientPath) => `import '${ingredientPath}';`],
  sass: ['Sass', (ingredientPath) => `@use "${ingredientPath}";`],
};

export function docsPage(
  ingredient: Ingredient,
  analysis: Analysis,
  addresses: Addresses,
): DocsPage {
  const { pantry } = analysis;
  const { uses, usedBy, problems } = analysis.factsOf(ingredient);
  const { name, entryPoints } = ingredient;
  const ingredientPath = ingredientPathOf(ingredient);
  const root = rootFrom(name === '' ? 0 : name.split('/').length);
  const { title, markdown } = docsOf(ingredient);
  const links = new DocsLinks(pantry, ingredient, addresses);

  const frame = (modelPath: string): string =>
    renderView('frame', {
      url: root + links.preview(modelPath),
      number: links.variants.length,
      title,
      modelPath,
    });
  const localUrl = (written: string): string | undefined => {
    const url = links.follow(written);
    return url && root + url;
  };
  const neighbour = (other: string): object => {
    const isOwn = other.startsWith(`${pantry.name}/`);
    const label = isOwn ? other.slice(pantry.name.length + 1) : other;
    return { label, url: isOwn && root + addresses.docs(label) };
  };

  const hasPreview = entryPoints.handlebars ?? entryPoints.preview ?? entryPoints.previewScript;
  const html = renderPage(
    'docs',
    { pantryName: pantry.name, title, root, home: root + addresses.index },
    {
      ingredientPath,
      preview: hasPreview && { frame: frame(''), url: root + addresses.preview(name) },
      docs: renderDocs(markdown, { frame, localUrl }),
      imports: LANGUAGES.filter((language) => entryPoints[language]).map((language) => {
        const [label, write] = IMPORTS[language];
        return { label, line: write(ingredientPath) };
      }),
      sources: sourcesOf(ingredient),
      relations: [
        { heading: 'Uses', others: uses.map(neighbour) },
        { heading: 'Used by', others: usedBy.map(neighbour) },
      ],
      problems: problems.map((problem) => ({
        ...problem,
        file: path.relative(ingredient.path, problem.file),
      })),
    },
  );
  return { html, variants: links.variants };
}

function sourcesOf(ingredient: Ingredient): { filename: string; code: string }[] {
  const filenames = new Map(presentEntryPoints(ingredient));
  return [...LANGUAGE_OF_ENTRY_POINT].flatMap(([key, language]) => {
    const filename = filenames.get(key);
    if (!filename) return [];
    try {
      return {
        filename,
        code: codeBlock(readSource(childPath(ingredient.path, filename)), language),
      };
    } catch (error) {
      return { filename, code: codeBlock(asScanError(error).message, '') };
    }
  });
}
