// A partial that is not there is a slot for someone else to fill, or else a mistake.

import Handlebars from 'handlebars';
import { PartialCollector } from '../../../adapters/handlebars/partial-collector';
import { settingsFor } from '../../../core/resolution/resolve-import';
import { isExternal } from '../../../core/declarations/declarations';
import { declaredCheck } from '../../../core/declarations/declarations';
import { foldersWithin } from '../../../core/discovery/folders';
import { loadPantry } from '../../../core/discovery/load-pantry';
import { openPantry } from '../../../core/discovery/location';
import { childPath, realPath } from '../../../fs/disk';
import { runSync } from '../../../async/task';
import { nearestName } from '../../../core/model/hints';
import { splitRequest } from '../../../core/model/ingredient-path';
import { languageOfFile } from '../../../core/model/languages';
import { Pantry } from '../../../core/model/pantry';
import { findPantry, packageRootOf } from '../../../core/resolution/find-pantry';
import { ingredientHint, ingredientNames } from '../../../core/resolution/lookup';
import { scanHandlebars } from '../../../languages/handlebars/scan';
import { readSource } from '../../../languages/read-source';
import type { Project } from '../project';
import type { Track } from '../outputs';

const SLOT_STYLE =
  'display:block;padding:1em;border:1px dashed;font:14px/1.4 monospace;text-align:center';

export function slotMarkup(name: string): string {
  const text = Handlebars.escapeExpression(name);
  return `<span data-roux-slot="${text}" style="${SLOT_STYLE}">Empty slot: ${text}</span>`;
}

/** Whether the application supplies `name`, or a template that includes `file` defines it inline. */
export function isSlot(name: string, file: string, project: Project, track: Track): boolean {
  const place = openPantry(project.name, project.folder);
  if (isExternal(name, declaredCheck(packageRootOf(place)).external)) return true;

  const findDefiners = (): [string, string[]][] =>
    Object.values(runSync(loadPantry(place, []), 'initialize').ingredients)
      .flatMap((ingredient) => templatesIn(realPath(ingredient.path)))
      .map((each): [string, string[]] => [each, inlinePartialsOf(each)]);
  const { memo } = project.settings;
  const known = memo?.tableOf<[string, string[]][]>(isSlot);
  const definers = known?.get(place.root) ?? findDefiners();
  known?.set(place.root, definers);

  return definers.some(([definer, names]) => {
    if (!names.includes(name)) return false;
    track(definer);
    const collector = new PartialCollector(Handlebars.create(), project.settings);
    try {
      collector.addFile(definer);
      collector.collect();
    } catch {
      // Its own preview says so. What it reaches before the fault still counts.
    }
    return definer !== file && collector.templates.some((each) => each.file === file);
  });
}

function templatesIn(top: string): string[] {
  return [...foldersWithin(top)].flatMap(([folder, entries]) =>
    entries
      .filter(({ name }) => languageOfFile(name) === 'handlebars')
      .map(({ name }) => childPath(folder, name)),
  );
}

function inlinePartialsOf(file: string): string[] {
  try {
    const source = readSource(file);
    return (source.includes('inline') && scanHandlebars(source).inlinePartials) || [];
  } catch {
    return [];
  }
}

/** The name that was likely meant, or what else helps. */
export function partialHint(name: string, importer: string, project: Project): string {
  const { packageName, segments } = splitRequest(name);
  const settings = settingsFor(importer, project.settings);
  const pantry =
    Pantry.isValidName(packageName) && runSync(findPantry(packageName, settings), 'resolveRequest');
  if (pantry && segments.length > 0)
    return ingredientHint(pantry, segments.join('/'), ingredientNames(pantry));

  const own = ingredientNames(openPantry(project.name, project.folder));
  const nearest = nearestName(
    name,
    own.map((each) => `${project.name}/${each}`),
  );
  return nearest
    ? `Did you mean "${nearest}"?`
    : 'If the application supplies it, list it in "roux.check.external".';
}
