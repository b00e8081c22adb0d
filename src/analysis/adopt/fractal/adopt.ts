// Adopts a Fractal project. Its configurations stay as they are, and the `fractal` example format
// reads them. Its templates get ingredient paths.

import path from 'node:path';
import unescape from 'lodash/unescape';
import { runSync } from '../../../async/task';
import { groupIntoMap } from '../../../core/model/collections';
import { asText, type Component } from '../../../examples/fractal/component';
import { configNamed, DEFAULTS_NAME, parseName, SEPARATOR } from '../../../examples/fractal/files';
import { FractalProject } from '../../../examples/fractal/project';
import { readStaticConfig } from '../../../examples/fractal/static';
import { ancestorsOf, contains, isFolder } from '../../../fs/disk';
import { languageOfFile } from '../../../languages';
import { javaScript } from '../../../languages/javascript';
import { nunjucks } from '../../../languages/nunjucks';
import { createDocs, readmeOf } from '../docs';
import { GUIDE, type LibrarySummary, type Library } from '../library';
import { namesFor, oneOrList } from '../names';
import { chooseRoot } from '../root';
import { Sources } from '../sources';
import {
  createDefaults,
  declareSettings,
  defaultsOf,
  engineOptionsOf,
  folderIn,
  loadPathsOf,
} from './carry-over';
import type { Fractal } from './detect';
import { rewriteHandlebars } from './handlebars';
import { rewriteImports } from './imports';
import { Ingredients, type Adopted } from './ingredients';
import { noteLeftovers } from './leftovers';
import { nunjucksRewriter } from './nunjucks';
import type { FractalSettings } from './settings';
import { rewriteTemplates, type Conversion } from './templates';

/** The keys of a configuration that decide what adopting writes. */
const DECISIVE_KEY = /^(\*|name|handle|title|label|status|order|hidden|default|prefix)$/;

export function adoptFractal(
  library: Library,
  { settings, language, extension }: Fractal,
  givenRoot: string | undefined,
): LibrarySummary {
  const root = givenRoot ?? componentsFolderOf(library, settings, extension);
  const hasDefaults = !!configNamed(DEFAULTS_NAME, library.folders.get(root) ?? []);
  const defaults = hasDefaults ? undefined : defaultsOf(library, settings, root, extension);
  const noteUnknown = (file: string, key: string): void => {
    if (DECISIVE_KEY.test(key))
      library.note(
        'Code computes this configuration, so check the front matter of its ingredient.md.',
        { file },
      );
  };
  const project = new FractalProject({
    root,
    templateNames: [`{name}${extension}`],
    listings: library.finder.listings,
    readConfig: (file) => readStaticConfig(file, library.modules, (key) => noteUnknown(file, key)),
    defaults,
  });
  const folders = runSync(project.walk(), 'adopt');
  const components = [...folders.values()].flatMap((each) => each.components);
  if (components.length === 0)
    throw new Error(`${root} has no view that ends in ${extension}. See ${GUIDE}.`);

  if (root !== library.folder) library.declare(['pantryRoot'], library.relative(root));
  const ingredients = new Ingredients(library, root, components, language, extension);
  const sources = new Sources(
    library,
    root,
    ingredients.all,
    new Map([[language.id, ingredients.templateNames]]),
  );
  const loadPaths = loadPathsOf(library, settings);
  const rewriter =
    language === nunjucks ? nunjucksRewriter(engineOptionsOf(settings)) : rewriteHandlebars;
  const conversion: Conversion = {
    library,
    root,
    settings,
    project,
    ingredients,
    language,
    rewriter,
    loadPaths,
  };
  rewriteTemplates(conversion);
  rewriteImports(conversion);
  for (const [from, to] of ingredients.moves) library.fileMoves.push({ from, to });

  ingredients.declareViews();
  declareConfigs(library, ingredients.all);
  followConfigs(sources, ingredients);
  declareSettings(library, settings);
  if (defaults) createDefaults(library, root, defaults);
  for (const each of ingredients.all) createDocsOf(library, each);
  noteLeftovers(
    conversion,
    [...folders.values()].filter(({ group }) => group).map(({ config }) => config),
  );
  return {
    root,
    componentCount: components.length,
    languages: [language.id],
    isFractal: true,
    hasHelperAdvice: settings.registrations.length > 0,
  };
}

function componentsFolderOf(
  library: Library,
  settings: FractalSettings,
  extension: string,
): string {
  const written = settings.get('components.path');
  const given = folderIn(library, written);
  if (given && isFolder(given)) return given;
  if (typeof written === 'string')
    throw new Error(
      `Fractal's components are in ${written}, which is not a folder in this package. Name one with --root.`,
    );
  const parents = [...library.folders].flatMap(([folder, names]) =>
    names
      .filter((name) => name.endsWith(extension))
      .map((name) =>
        parseName(name, extension).name.split(SEPARATOR)[0] ===
        parseName(path.basename(folder)).name
          ? path.dirname(folder)
          : folder,
      )
      .filter((each) => contains(library.folder, each)),
  );
  return parents.length > 0 ? chooseRoot(library, parents) : library.folder;
}

function declareConfigs(library: Library, all: readonly Adopted[]): void {
  const names = namesFor(all, ({ component: { config } }) =>
    config.file ? [path.basename(config.file)] : [],
  );
  const globs = new Set(
    names.map((name) =>
      /\{name\}|^_?config\./.test(name) ? name : name.replace(/^.*(?=\.config\.)/, '*'),
    ),
  );
  library.declare(
    ['examples', 'fractal'],
    oneOrList(globs.size > 0 ? [...globs] : ['{name}.config.yml']),
  );
}

/** A configuration that is a module may import another component's. */
function followConfigs(sources: Sources, { all, moves }: Ingredients): void {
  const configs = all.flatMap(({ component }) => component.config.file ?? []);
  sources.follow(
    configs.filter((file) => languageOfFile(file)),
    javaScript,
  );
  const folders = new Set(all.map(({ folder }) => folder));
  sources.declare((file) =>
    [...ancestorsOf(moves.get(file) ?? file)].find((each) => folders.has(each)),
  );
}

function createDocsOf(library: Library, adopted: Adopted): void {
  const { title, order, isHidden, notes, variants } = adopted.component;
  const fields = {
    // Fractal shows a title as HTML.
    title: unescape(title),
    status: statusOf(adopted.component),
    order,
    hidden: isHidden || undefined,
    docs: readmeOf(adopted),
  };
  const items = variants.flatMap(({ label, notes: own, isHidden }) =>
    asText(own) && !isHidden
      ? `- **${label}**: ${asText(own)!.trim().replaceAll('\n', '\n  ')}`
      : [],
  );
  const body = [asText(notes)?.trim() ?? [], items.length > 0 ? items.join('\n') : []]
    .flat()
    .join('\n\n');
  createDocs(library, adopted.folder, fields, body);
}

/** Its own, unless all of its variants have another. */
function statusOf({ status, variants }: Component): string | undefined {
  const byStatus = groupIntoMap(variants, (each) => each.status);
  return asText(byStatus.size === 1 ? variants[0]!.status : status);
}
