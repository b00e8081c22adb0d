// Module graphs that start from given files, and read no more of a pantry than those reach.

import type { Task } from '../../async/task';
import { declaredPackages, type PackageRoot } from '../../core/declarations/manifest';
import { isTemplateFile } from '../../core/model/languages';
import { Pantry } from '../../core/model/pantry';
import type { Settings } from '../../core/resolution/config';
import { ifExists, isFile, realPath } from '../../fs/disk';
import { readText } from '../../fs/text';
import {
  isTemplateLanguage,
  languageOfFile,
  languageOfSource,
  type Language,
} from '../../languages';
import { handlebars } from '../../languages/handlebars';
import { nunjucks } from '../../languages/nunjucks';
import { twig } from '../../languages/twig';
import { Views } from '../../languages/views';
import { allLinksOf } from './link';
import { emptyGraphOf, type ModuleGraph } from './module-graph';
import { SourceLoader } from './source-loader';
import type { StartingPoint } from './starting-points';

/**
 * @param folder The application's package root.
 * @param files Absolute paths.
 * @param language Theirs, if it is known.
 */
export function applicationGraph(
  folder: string,
  files: readonly string[],
  settings: Settings,
  language?: Language,
): Task<ModuleGraph> {
  const real = files.map(realPath);
  const application = new Pantry({ name: '', path: folder, ingredients: {} });
  const loader = new SourceLoader(application, settings, { views: new Views(real) });
  const languageOf = (file: string): Language | undefined =>
    language ??
    languageOfFile(file) ??
    loader.startingPoints.languagesOf(loader.packageRoot).ofFile(file) ??
    (isTemplateFile(file) ? languageOfHtml(file, loader.packageRoot) : undefined);
  return graphFrom(
    loader,
    real.map((file) => ({ file, language: languageOf(file) })),
  );
}

/** The templates of a pantry, without its styles and scripts. */
export function templateGraph(pantry: Pantry, settings: Settings): Task<ModuleGraph> {
  const loader = new SourceLoader(pantry, settings);
  const points = Object.values(pantry.ingredients).flatMap((ingredient) => {
    const node = loader.nodes.nodeOf(ingredient, pantry);
    const { startingPoints } = loader;
    return [...startingPoints.entryPointsOf(node, 'build'), ...startingPoints.macroOf(node)];
  });
  return graphFrom(
    loader,
    points.filter(({ language }) => isTemplateLanguage(language)),
  );
}

/** It follows a reference into an ingredient only from a template. */
function* graphFrom(loader: SourceLoader, points: readonly StartingPoint[]): Task<ModuleGraph> {
  const graph = { ...emptyGraphOf(loader), roots: new Set(points.map(({ file }) => file)) };
  const queue = [...points];
  for (const { file, language } of queue) {
    if (graph.sources.has(file)) continue;
    const source = yield* loader.read(file, language, yield* loader.nodes.ownerOf(file));
    graph.sources.set(file, source);
    for (const link of allLinksOf(source)) {
      if (link.status !== 'file' || link.isData) continue;
      // A script or a style sheet that a template includes is text, and may have the template's tags.
      const isFollowed =
        link.reference.kind === 'partial'
          ? isTemplateLanguage(languageOfSource(link.file, source.language))
          : !link.target || link.target === source.owner;
      if (isFollowed) queue.push({ file: link.file, language: source.language });
    }
  }
  return graph;
}

/** Nunjucks and Twig look alike, so the application's dependencies decide between them. */
function languageOfHtml(file: string, packageRoot: PackageRoot | undefined): Language {
  const text = (isFile(file) && ifExists(readText, file)) || '';
  if (/\{\{~?([#>!{]|\s*\w+ +")/.test(text) && !text.includes('{%')) return handlebars;
  const dependencies = declaredPackages(packageRoot?.manifest ?? {});
  return dependencies.includes('twig') && !dependencies.includes('nunjucks') ? twig : nunjucks;
}
