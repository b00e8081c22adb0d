// Finds the folders that are components, in a library that has one for each.

import path from 'node:path';
import { groupIntoMap } from '../../core/model/collections';
import { INGREDIENT_FILE } from '../../core/model/entry-points';
import { EXTENSIONS } from '../../core/model/languages';
import { ancestorsOf, contains } from '../../fs/disk';
import {
  isTemplateLanguage,
  languageOfFile,
  TEMPLATE_LANGUAGES,
  type TemplateLanguage,
} from '../../languages';
import { README } from './docs';
import { isExampleFolder, isExampleName } from './examples';
import { GUIDE, type ComponentFolder, type Library } from './library';
import { isMainFile, mainFilesOf, SOURCE_FOLDER } from './names';
import { chooseRoot, isForOtherUse } from './root';

const MACRO_FILE = /(^|[/_.-])macros?\.[^/]+$/;

const OTHER_TEMPLATE = /\.(mustache|liquid|pug|jade|ejs|erb|haml|vue|svelte|astro|[jt]sx|php)$/;

export interface FoundComponent extends ComponentFolder {
  /** The files that may be its template, the best first. They are in one language. */
  templates: string[];
  language: TemplateLanguage | undefined;
}

/** @throws If the package has no such folders. */
export function findComponents(
  library: Library,
  givenRoot: string | undefined,
): { root: string; components: FoundComponent[] } {
  const top = givenRoot ?? library.folder;
  const folders = [...library.folders.keys()].filter((it) => it !== top && contains(top, it));
  const withTemplates = outermost(library, withTemplatesIn(library, folders));
  const others = folders
    .map((folder) => ({
      folder,
      files: library.folders.get(folder)!,
      templates: [],
      language: undefined,
    }))
    .filter((each) => each.files.includes(INGREDIENT_FILE) || hasOwnStyles(each));
  if (withTemplates.length === 0) expectNoLooseTemplates(library, top, []);
  const found = withTemplates.length > 0 ? withTemplates : outermost(library, others);
  if (found.length === 0) {
    throw new Error(
      `No folder in ${top} has a template or a style sheet that is named after it, or "index". See ${GUIDE}.`,
    );
  }

  const root =
    givenRoot ??
    chooseRoot(
      library,
      found.map(({ folder }) => path.dirname(folder)),
    );
  const isInside = ({ folder }: ComponentFolder): boolean =>
    folder !== root && contains(root, folder);
  const inside = found.filter(isInside);
  const taken = new Set(inside.flatMap(({ folder }) => [...ancestorsOf(folder)]));
  // In the package's own folder, one with only styles is more likely to hold the shared ones.
  const isExtra = (each: FoundComponent): boolean =>
    isInside(each) &&
    !taken.has(each.folder) &&
    (root !== library.folder || each.files.includes(INGREDIENT_FILE));
  const components = outermost(library, [...inside, ...others.filter(isExtra)], false);
  if (withTemplates.length > 0) expectNoLooseTemplates(library, root, components);
  return {
    root,
    components: components.map((it) => ({ ...it, files: library.filesBelow(it.folder) })),
  };
}

function hasOwnStyles(component: ComponentFolder): boolean {
  const name = path.basename(component.folder);
  // An index alone only gathers a folder of mixins or settings.
  const hasDocs = component.files.some((file) => README.test(file));
  const sheets = mainFilesOf(component, EXTENSIONS.sass);
  return !SOURCE_FOLDER.test(name) && sheets.some((file) => hasDocs || file.includes(name));
}

function withTemplatesIn(library: Library, folders: readonly string[]): FoundComponent[] {
  const byFolder = new Map<string, string[]>();
  for (const folder of folders) {
    const name = path.basename(folder);
    const names = library.folders
      .get(folder)!
      .filter((it) => isTemplateName(it) || it.endsWith('.html'));
    const isSourceFolder =
      SOURCE_FOLDER.test(name) &&
      library.folders.has(path.dirname(path.dirname(folder))) &&
      !names.some((each) => name !== 'template' && each.startsWith(`${name}.`));
    const [owner, prefix] = isSourceFolder ? [path.dirname(folder), `${name}/`] : [folder, ''];
    if (names.length > 0)
      byFolder.set(owner, [...(byFolder.get(owner) ?? []), ...names.map((it) => prefix + it)]);
  }
  // Any name counts that several folders give their only template.
  const only = [...byFolder.values()].flatMap((files) => {
    const rest = files.filter((file) => !isExampleName(file) && !MACRO_FILE.test(file));
    return rest.length === 1 ? rest : [];
  });
  const repeated = groupIntoMap(only, (file) => file);
  const found = [...byFolder].flatMap(([folder, files]) => {
    const isMain = (file: string): boolean =>
      isMainFile(file, folder) || repeated.get(file)?.[1] !== undefined;
    const templates = [...files.filter(isMain), ...files.filter((file) => isMacroOf(file, folder))];
    return templates.length > 0 ? { folder, files, templates } : [];
  });

  // Beside real templates, an HTML file is their output.
  const isHtml = (file: string): boolean => file.endsWith('.html');
  const usesHtml =
    found.filter(({ templates }) => templates.every(isHtml)).length * 2 > found.length;
  const htmlFiles = found.flatMap(({ folder, templates }) =>
    templates.filter(isHtml).map((it) => path.join(folder, it)),
  );
  const htmlLanguage = usesHtml ? languageOfHtml(library, htmlFiles) : undefined;
  return found.flatMap((each) => {
    const languageOf = (file: string): TemplateLanguage | undefined =>
      (languageOfFile(file) as TemplateLanguage | undefined) ?? htmlLanguage;
    const language = each.templates.map(languageOf).find(Boolean);
    const templates = each.templates.filter((file) => languageOf(file) === language);
    const own = templates.filter((file) => !MACRO_FILE.test(file));
    return language ? { ...each, language, templates: own.length > 0 ? own : templates } : [];
  });
}

/** `macro.njk`, or `button.macro.njk` in `button`. */
export function isMacroOf(file: string, folder: string): boolean {
  return (
    MACRO_FILE.test(file) &&
    isMainFile(
      file.replace(/(^|(?<=[/_]))macros?\./, 'index.').replace(/[.-]macros?\./, '.'),
      folder,
    )
  );
}

function isTemplateName(name: string): boolean {
  return isTemplateLanguage(languageOfFile(name));
}

function languageOfHtml(library: Library, files: readonly string[]): TemplateLanguage {
  const text = files.slice(0, 100).map(library.textOf).join('');
  const listed = TEMPLATE_LANGUAGES.filter(({ id }) =>
    library.dependencies.some((it) => it.includes(id)),
  );
  const possible = TEMPLATE_LANGUAGES.filter(({ id }) =>
    id === 'handlebars' ? !text.includes('{%') : !/\{\{~?[#>]/.test(text),
  );
  return possible.find((each) => listed.includes(each)) ?? possible[0] ?? TEMPLATE_LANGUAGES[0]!;
}

/** Ingredients do not nest. A folder that has over a third of the others in it is a group. */
function outermost(
  library: Library,
  all: readonly FoundComponent[],
  findsGroups = true,
): FoundComponent[] {
  const byFolder = new Map(all.map((each) => [each.folder, each]));
  const outerOf = ({ folder }: FoundComponent): FoundComponent[] =>
    [...ancestorsOf(path.dirname(folder))].flatMap((each) => byFolder.get(each) ?? []);
  const innerCounts = groupIntoMap(all.flatMap(outerOf), (each) => each);
  const isGroup = (each: FoundComponent): boolean => {
    const count = innerCounts.get(each)?.length ?? 0;
    const isIngredient = library.folders.get(each.folder)!.includes(INGREDIENT_FILE);
    return findsGroups && !isIngredient && count > 1 && count * 3 > all.length;
  };
  return all.filter((each) => {
    const outer = outerOf(each).find((it) => !isGroup(it));
    if (
      outer &&
      each.language &&
      !isForOtherUse(library, each.folder) &&
      !isExampleFolder(path.basename(each.folder))
    ) {
      const text =
        'Ingredients do not nest, so this stays a private part of the component around it.';
      library.note(text, { file: each.folder });
    }
    return !outer && !isGroup(each);
  });
}

/** Notes the templates that are in no component, and throws if they are most of the library. */
function expectNoLooseTemplates(
  library: Library,
  root: string,
  components: readonly FoundComponent[],
): void {
  const folders = new Set(components.map(({ folder }) => folder));
  const loose = library.filesInFolders(
    (folder) =>
      contains(root, folder) &&
      ![...ancestorsOf(folder)].some((it) => folders.has(it)) &&
      (folder === root || !isForOtherUse(library, folder)),
  );
  const supported = loose.filter(
    (file) => isTemplateName(file) && !isExampleName(path.basename(file)),
  );
  const other =
    components.length === 0 ? loose.find((file) => OTHER_TEMPLATE.test(file)) : undefined;
  const isFlat = other
    ? !isMainFile(path.basename(other), path.dirname(other))
    : supported.length > components.length * 2;
  if (isFlat) {
    throw new Error(
      `A flat layout is not supported: ${library.relative(other ?? supported[0]!)} has no folder of its own, ` +
        `as in Pattern Lab.\nGive each component a folder, as ${GUIDE} shows.`,
    );
  }
  if (other) {
    throw new Error(
      `The language of ${library.relative(other)} is not supported. Templates may be Handlebars, Nunjucks or Twig. See ${GUIDE}.`,
    );
  }
  for (const file of supported)
    library.note('This template has no folder of its own, so it is not an ingredient.', { file });
}
