// Writes an `ingredient.md`.

import path from 'node:path';
import startCase from 'lodash/startCase';
import upperFirst from 'lodash/upperFirst';
import { INGREDIENT_FILE } from '../../core/model/entry-points';
import { childPath } from '../../fs/disk';
import { ingredientLabel } from '../../search/labels';
import type { ComponentFolder, Library } from './library';

export const README = /^readme\.md$/i;

export interface IngredientDocs {
  title: string;
  status?: string;
  order?: number;
  hidden?: true;
  docs?: string;
}

export function createDocs(
  library: Library,
  folder: string,
  fields: IngredientDocs,
  body = '',
): void {
  const lines = Object.entries(fields).flatMap(([key, value]) =>
    value === undefined ? [] : `${key}: ${toYaml(value)}\n`,
  );
  library.create(
    childPath(folder, INGREDIENT_FILE),
    `---\n${lines.join('')}---\n${body && `\n${body}\n`}`,
  );
}

/** JSON is also YAML, so it serves for any text that needs quotes. */
function toYaml(value: unknown): string {
  const isPlainText =
    typeof value === 'string' && /^(?!(true|false|null)$)[a-z]([\w .-]*\w)?$/i.test(value);
  return isPlainText ? value : JSON.stringify(value);
}

/** Its README, or else the Markdown file that is named after it, or else its only one. */
export function readmeOf({ folder, files }: ComponentFolder): string | undefined {
  const all = files.filter((it) => /^[^/]*\.(md|markdown)$/i.test(it) && it !== INGREDIENT_FILE);
  const name = ingredientLabel(path.basename(folder).replace(/^_/, '')).toLowerCase();
  const named = (stem: string): string | undefined =>
    all.find((file) => path.parse(file).name.toLowerCase() === stem);
  const others = all.filter((file) => !/^(changelog|history|licen[cs]e)\.|--/i.test(file));
  return (
    named('readme') ??
    named(`${name}.readme`) ??
    named(name) ??
    (others.length === 1 ? others[0] : undefined)
  );
}

/** `Date input`, for `02-date-input`. */
export function titleOfFolder(folder: string): string {
  const name = ingredientLabel(path.basename(folder));
  return upperFirst(startCase(name).toLowerCase()) || name;
}
