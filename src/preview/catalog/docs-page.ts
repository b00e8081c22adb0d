import path from 'node:path';
import type { Problem } from '../../check/rules';
import { docsOf } from '../../prose/read-docs';
import type { Graph } from '../../graph/graph';
import { asScanError } from '../../graph/source-files';
import { childPath, contains } from '../../io/disk';
import { presentEntryPoints, type Ingredient } from '../../model/ingredient';
import { ingredientPathOf } from '../../model/ingredient-path';
import { LANGUAGE_OF_ENTRY_POINT, LANGUAGES, type Language } from '../../model/languages';
import type { Pantry } from '../../model/pantry';
import { readSource } from '../../scan/read-source';
import { rootFrom, type Addresses } from './addresses';
import { DocsLinks, type Variant } from './docs-links';
import { codeBlock } from './highlight';
import { renderDocs } from './markdown';
import { renderPage, renderView } from './views';

export interface Analysis {
  pantry: Pantry;
  graph: Graph;
  problems: Problem[];
}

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
  { pantry, graph, problems }: Analysis,
  addresses: Addresses,
): DocsPage {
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
        { heading: 'Uses', others: graph.dependenciesOf(ingredientPath).map(neighbour) },
        { heading: 'Used by', others: graph.dependentsOf(ingredientPath).map(neighbour) },
      ],
      problems: problems
        .filter(({ file }) => contains(ingredient.path, file))
        .map((problem) => ({ ...problem, file: path.relative(ingredient.path, problem.file) })),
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
