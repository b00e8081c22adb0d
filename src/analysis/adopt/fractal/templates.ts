// Rewrites the handles in a Fractal project's templates.

import path from 'node:path';
import { runSync } from '../../../async/task';
import { declaredHelpers } from '../../../core/declarations/declarations';
import { declaredEngine } from '../../../core/declarations/sources';
import { ancestorsOf, contains, realPath } from '../../../fs/disk';
import type { Edit } from '../../../fs/splice';
import type { Component, Variant } from '../../../examples/fractal/component';
import { parseName, SEPARATOR } from '../../../examples/fractal/files';
import type { FractalProject } from '../../../examples/fractal/project';
import type { TemplateLanguage } from '../../../languages';
import { positionFinder, type Position } from '../../../languages/reference';
import { inFile } from '../../../languages/source-error';
import { Document } from '../../fix/document';
import type { Library } from '../library';
import type { Ingredients } from './ingredients';
import type { Rewriter } from './rewriter';
import type { FractalSettings } from './settings';

export interface Conversion {
  library: Library;
  root: string;
  settings: FractalSettings;
  project: FractalProject;
  ingredients: Ingredients;
  language: TemplateLanguage;
  rewriter: Rewriter;
  /** The folders in which the engine finds a template by its path. */
  loadPaths: string[];
}

export function rewriteTemplates(conversion: Conversion): void {
  const { library, root, project, ingredients, loadPaths } = conversion;
  const variants = ingredients.all.flatMap(({ component }) => component.variants);
  const byView = new Map(variants.toReversed().map((each) => [each.view, each]));
  const byFolder = new Map(ingredients.all.map(({ folder, component }) => [folder, component]));
  const views = library
    .filesInFolders((folder) => [root, ...loadPaths].some((each) => contains(each, folder)))
    .filter((file) => file.endsWith(project.extension));
  for (const file of views) {
    const document = new Document(file);
    const owner =
      byView.get(file)?.component ??
      [...ancestorsOf(path.dirname(file))].map((each) => byFolder.get(each)).find(Boolean);
    const edits = inFile(file, () => editsOf(document, owner, byView, conversion));
    save(library, document, edits);
  }
}

function editsOf(
  { file, text }: Document,
  owner: Component | undefined,
  byView: ReadonlyMap<string, Variant>,
  { library, root, settings, project, ingredients, language, rewriter, loadPaths }: Conversion,
): Edit[] {
  const positionAt = positionFinder(text);
  const note = (message: string, { line, column }: Position, lines?: string[]): void =>
    library.note(message, { file, line, column }, lines);

  function find(name: string, position: Position): Variant | undefined {
    if (!/^@[^/]+$/.test(name))
      return [root, ...loadPaths].map((each) => byView.get(path.join(each, name))).find(Boolean);
    const found =
      runSync(project.find(name.slice(1)), 'adopt') ?? computedVariant(name.slice(1), project);
    if (!found) note(`No component has the handle "${name}".`, position);
    return found;
  }

  function noteComputed(position: Position): void {
    if (library.declared('aliases', '@*') !== undefined) return;
    const text =
      'This name is computed, and has to give an ingredient path. With this under "roux", a component\'s handle works too, but not a variant\'s:';
    note(text, position, [aliasLineOf(library, ingredients)]);
  }

  const { references, computed } = language.scan(text, file);
  for (const each of computed)
    if (each.kind === 'partial' && /^@?[^/]*$/.test(each.prefix)) noteComputed(each);
  const renames = references.flatMap((reference) => {
    const { kind, specifier, isRender } = reference;
    const target = kind === 'partial' && !isRender && find(specifier, reference);
    if (!target) return [];
    const newPath = ingredients.specifierOf(target, owner);
    return language.rename(reference, { path: specifier, newPath, suffix: '' }, text);
  });
  return renames.concat(
    rewriter(text, {
      renderTargetOf(handle, offset) {
        const target = find(handle, positionAt(offset));
        const example = target === target?.component.variants[0] ? undefined : target?.name;
        return target && { name: ingredients.specifierOf(target, owner), example };
      },
      isOverridden: (name) => isOverridden(name, library, settings, language),
      noteComputed: (offset) => noteComputed(positionAt(offset)),
      note: (message, offset) => note(message, positionAt(offset)),
    }),
  );
}

/** After a first run, the project's own helper may have moved to a module that the pantry declares. */
function isOverridden(
  name: string,
  library: Library,
  settings: FractalSettings,
  { id }: TemplateLanguage,
): boolean {
  const modules = [declaredHelpers(library), declaredEngine(library, id).setup].flatMap(
    (each) => each ?? [],
  );
  const definition = new RegExp(`\\b${name}["']?\\s*[:(,]|\\.${name}\\s*=|export const ${name}\\b`);
  return (
    settings.registrations.some((each) => each.name === name) ||
    modules.some((file) => definition.test(library.textOf(file)))
  );
}

/** One target for each group, and for each prefix of the folders in it. */
function aliasLineOf(library: Library, { all }: Ingredients): string {
  const targets = all.map(({ folder }) => {
    const { base, name } = parseName(path.basename(folder));
    return JSON.stringify(
      `./${library.relative(path.join(folder, '..', `${base.slice(0, -name.length)}*`))}`,
    );
  });
  return `"aliases": { "@*": [${[...new Set(targets)].join(', ')}] }`;
}

/** A module may compute its variants. One that has no view of its own uses the component's. */
function computedVariant(handle: string, project: FractalProject): Variant | undefined {
  const at = handle.lastIndexOf(SEPARATOR);
  const main = at > 0 ? runSync(project.find(handle.slice(0, at)), 'adopt') : undefined;
  const isModule = /js$/.test(main?.component.config.file ?? '');
  return main && isModule
    ? { ...main, name: handle.slice(at + SEPARATOR.length), view: main.component.view }
    : undefined;
}

export function save(library: Library, document: Document, edits: Edit[]): void {
  if (edits.length === 0) return;
  const { file } = document;
  if (realPath(file) === file) library.rewrites.push(document.rewrite(edits));
  else library.note('This is a symbolic link, so its references are not rewritten.', { file });
}
