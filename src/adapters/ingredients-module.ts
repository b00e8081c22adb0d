// Generates the module for `import "./home.hbs?ingredients"`, for every bundler.

import { createHash, randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { readPage, type Page } from '../analysis/application/page';
import type { IngredientNode } from '../analysis/graph/nodes';
import { urlPathOf } from '../assets/url-path';
import { runAsync, type Task } from '../async/task';
import { MANIFEST } from '../core/declarations/manifest';
import { entryPointNamesIn, entryPointNamesOf } from '../core/discovery/location';
import { formatError } from '../core/model/roux-error';
import type { Settings } from '../core/resolution/config';
import { entryPointPath, matchRequest } from '../core/resolution/lookup';
import { isFile, pathIn, realPath } from '../fs/disk';
import { applicationFolderOf } from '../languages/views';
import { relativeUrl } from './shared';

export interface IngredientsModule extends Omit<Page, 'nodes' | 'problems'> {
  /** Empty if there is an `error`. The files are set even then, so that a fix starts a rebuild. */
  code: string;
  /** The ingredient path of each script that is imported by its file, by that specifier. */
  scriptFiles: Map<string, string>;
}

/** The URL by which a style sheet in `folder` loads `file`. */
type SassUrlOf = (file: string, folder: string) => string;

interface BundlerOptions {
  sassUrlOf?: SassUrlOf;
  /** In webpack and Rspack, `import * as` gives a CommonJS module as it is, with no `default`. */
  needsInterop?: boolean;
}

const INTEROP =
  'function interop(it) { return it && it.__esModule ? it : Object.assign({}, it, { default: it }); }';

const relativeSassUrl: SassUrlOf = (file, folder) => urlPathOf(relativeUrl(folder, realPath(file)));

export async function ingredientsModuleOf(
  template: string,
  settings: Settings,
  { sassUrlOf = relativeSassUrl, needsInterop = false }: BundlerOptions = {},
): Promise<IngredientsModule> {
  const { nodes, ...page } = await runAsync(readPage([template], settings));
  const scriptFiles = new Map<string, string>();
  const missingFiles = [...page.missingFiles, ...nodes.flatMap(missingEntryPointsOf)];
  if (page.error) return { ...page, missingFiles, scriptFiles, code: '' };

  const folder = path.dirname(template);
  const sheets = nodes.flatMap(({ ingredient }) =>
    ingredient.entryPoints.sass ? entryPointPath(ingredient, 'sass') : [],
  );
  const styles = sheets.every((file) => file.endsWith('.css'))
    ? sheets
    : [writeStyleSheet(template, sheets, sassUrlOf)];
  const lines = styles.map((file) => `import ${JSON.stringify(relativeUrl(folder, file))};`);

  const scripts = nodes.filter(({ ingredient }) => ingredient.entryPoints.javaScript);
  for (const [index, node] of scripts.entries()) {
    const isVisible = await runAsync(resolvesFrom(template, node, settings));
    const specifier = isVisible
      ? node.id
      : relativeUrl(folder, entryPointPath(node.ingredient, 'javaScript'));
    if (!isVisible) scriptFiles.set(specifier, node.id);
    lines.push(`import * as part${index} from ${JSON.stringify(specifier)};`);
  }
  const parts = scripts.map(
    ({ id }, index) =>
      `${JSON.stringify(id)}: ${needsInterop ? `interop(part${index})` : `part${index}`}`,
  );
  if (needsInterop) lines.push(INTEROP);
  const code = [...lines, `export default { ${parts.join(', ')} };\n`].join('\n');
  return { ...page, missingFiles, scriptFiles, code };
}

/**
 * An ingredient path is preferred, since `exports` and the bundler's aliases then apply. But it may not
 * resolve from the application, as for a pantry that only another pantry depends on.
 */
function* resolvesFrom(template: string, node: IngredientNode, settings: Settings): Task<boolean> {
  const match = yield* matchRequest(node.id, { ...settings, from: template });
  return !!match && realPath(match.ingredient.path) === node.folder;
}

/** The files that would give an ingredient the styles or the script that it lacks. */
function missingEntryPointsOf({ ingredient, folder, packageRoot }: IngredientNode): string[] {
  const names = entryPointNamesIn(ingredient.path, entryPointNamesOf(packageRoot));
  return (['sass', 'javaScript'] as const)
    .filter((key) => !ingredient.entryPoints[key])
    .flatMap((key) => names.get(key)!.map((name) => pathIn(folder, name)));
}

/**
 * Writes one Sass module that loads all of a page's styles, so that what they share is emitted once.
 * It is a real file, because the Sass plugins of esbuild and Rollup read from disk. It is named by its
 * content, so no watcher or cache has to notice a change to it.
 */
function writeStyleSheet(template: string, sheets: string[], sassUrlOf: SassUrlOf): string {
  // An installed template belongs to the application above the outermost `node_modules`.
  const [outsidePackages] = template.split(/(?<=[\\/])node_modules[\\/]/);
  const application = applicationFolderOf(
    outsidePackages === template ? template : path.join(outsidePackages!, MANIFEST),
  );
  const folder = realPath(path.join(application, 'node_modules/.cache/roux'));
  const rules = sheets.map((file, index) => `@use "${sassUrlOf(file, folder)}" as roux${index};\n`);
  const hash = createHash('sha256').update(rules.join('')).digest('hex').slice(0, 12);
  const file = path.join(folder, `ingredients-${hash}.scss`);
  try {
    // Without its own manifest, the application's `sideEffects` would apply to it.
    writeOnce(path.join(folder, MANIFEST), '{ "sideEffects": true }\n');
    writeOnce(file, rules.join(''));
  } catch (error) {
    const message = `The styles of ${template} cannot be written to ${folder}: ${formatError(error)}`;
    throw new Error(message, { cause: error });
  }
  return file;
}

/** By a rename, since another build may be reading it. */
function writeOnce(file: string, text: string): void {
  if (isFile(file)) return;
  const temporary = `${file}.${randomUUID()}.tmp`;
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(temporary, text);
  fs.renameSync(temporary, file);
}
