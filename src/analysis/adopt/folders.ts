// Adopts a library that has a folder for each component. It changes none of the library's files.

import path from 'node:path';
import { INGREDIENT_FILE } from '../../core/model/entry-points';
import { Ingredient, NAME_RULE } from '../../core/model/ingredient';
import { childPath, segmentsBetween } from '../../fs/disk';
import { TEMPLATE_LANGUAGES } from '../../languages';
import { summarize } from '../../markdown/summary';
import { orderOf } from '../../search/labels';
import { createDocs, readmeOf, titleOfFolder } from './docs';
import { declareExamples } from './examples';
import { findComponents, isMacroOf, type FoundComponent } from './find-components';
import type { LibrarySummary, Library } from './library';
import { declareEntryPoint, entryOf, namesFor } from './names';
import { Sources } from './sources';

export function adoptFolders(library: Library, givenRoot: string | undefined): LibrarySummary {
  const found = findComponents(library, givenRoot);
  const isIngredient = ({ files }: FoundComponent): boolean => files.includes(INGREDIENT_FILE);
  // The ingredients of a pantry that works keep their names.
  const isPantry =
    found.components.filter(isIngredient).length * 2 > found.components.length &&
    (library.manifest.roux !== undefined ||
      found.components.every(({ templates: [first = 'index.hbs'] }) => first === 'index.hbs'));
  const root = isPantry ? (givenRoot ?? library.folder) : found.root;
  const components = found.components.filter(({ folder }) => {
    const isValid = Ingredient.isValidName(segmentsBetween(root, folder).join('/'));
    if (!isValid)
      library.note(`This is left out until it is renamed: ${NAME_RULE}.`, { file: folder });
    return isValid;
  });
  const languages = TEMPLATE_LANGUAGES.map((language) => ({
    language,
    own: components.filter((each) => each.language === language),
  }))
    .filter(({ own }) => own.length > 0)
    .sort((a, b) => b.own.length - a.own.length);
  const ids = languages.map(({ language }) => language.id);
  const result = { root, componentCount: components.length, languages: ids, isFractal: false };
  if (isPantry && components.every(isIngredient)) return result;

  if (root !== library.folder) library.declare(['pantryRoot'], library.relative(root));
  const names = new Map<string, string[]>();
  for (const { language, own } of languages) {
    names.set(
      language.id,
      declareEntryPoint(
        library,
        language.id,
        namesFor(own, (it) => it.templates),
      ),
    );
    for (const each of own.filter((it) => !entryOf(it, names.get(language.id)!))) {
      const text = `"entryPoints.${language.id}" is kept as it is, and does not name this template.`;
      library.note(text, { file: path.join(each.folder, each.templates[0]!) });
    }
  }
  names.set('macro', declareEntryPoint(library, 'macro', namesFor(components, macrosOf)));

  const sources = new Sources(library, root, components, names);
  const extensions = [
    ...new Set(components.flatMap(({ templates }) => templates.map((it) => path.extname(it)))),
  ];
  const examples = declareExamples(
    library,
    components.filter((it) => it.language),
    extensions,
  );
  for (const { language } of languages) sources.follow(sources.filesOf(language.id), language);
  if (languages[0])
    sources.follow([...sources.filesOf('macro'), ...examples], languages[0].language);
  sources.declarePreviewStyles(ids);
  sources.declare();
  noteUnstartedScripts(library, sources.filesOf('javaScript'));

  for (const component of components) {
    const docs = readmeOf(component);
    const title = docs && summarize(library.textOf(childPath(component.folder, docs))).title;
    createDocs(library, component.folder, {
      title: title || titleOfFolder(component.folder),
      order: orderOf(path.basename(component.folder)),
      docs,
    });
  }
  return result;
}

/** A script that only exports a class or a function does nothing until a page calls it. */
function noteUnstartedScripts(library: Library, scripts: readonly string[]): void {
  const exporting = scripts.filter((file) =>
    /^(export\s|module\.exports\b)/m.test(library.textOf(file)),
  );
  if (exporting.length === 0 || library.declared('preview', 'script') !== undefined) return;
  const text =
    'Previews load this script, but do not call its exports. Start them in a script of your own:';
  for (const file of exporting)
    library.note(text, { file }, ['"preview": { "script": "./roux-preview.js" }']);
}

function macrosOf({ folder, files, templates, language }: FoundComponent): string[] {
  const extension = path.extname(templates[0] ?? '');
  return files.filter(
    (file) =>
      !!language?.findMacro &&
      file.endsWith(extension) &&
      isMacroOf(file, folder) &&
      !templates.includes(file),
  );
}
