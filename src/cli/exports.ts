import path from 'node:path';
import type { Command } from 'commander';
import { planExports, type ExportsPlan } from '../analysis/exports-map';
import { pathsClosedBy } from '../analysis/exports-map/legacy-entries';
import { manifestRewrite, readManifestFile } from '../analysis/exports-map/manifest-file';
import { runAsync } from '../async/task';
import { isConditions, type ExportsMap } from '../core/declarations/exports';
import { MANIFEST, type PackageRoot } from '../core/declarations/manifest';
import { initialize } from '../core/discovery/initialize';
import { isObject } from '../core/model/arguments';
import { groupIntoMap } from '../core/model/collections';
import { InvalidPantryError } from '../core/model/errors';
import { isTypeScript } from '../core/model/languages';
import type { Pantry } from '../core/model/pantry';
import { toSettings } from '../core/resolution/config';
import type { Apply } from '../fs/transaction';
import { examples } from './arguments';
import { locatePantry, rewritePantry } from './current-pantry';
import { count, formatLocation, printNote, printResult, relative, table } from './terminal';

/** If a folder has more paths to report, only their number and one example are printed. */
const MAX_PATHS_PER_FOLDER = 20;
const CHANGES = ['added', 'changed', 'removed'] as const;

export function addExports(program: Command): void {
  program
    .command('exports')
    .description('write "exports" in package.json, so that any tool can resolve the ingredients')
    .option('--check', 'write nothing, and fail if the map is out of date')
    .addHelpText('after', examples('exports', 'exports --check'))
    .action(async ({ check }: { check?: boolean }, command: Command) => {
      const { plan, notes } = check
        ? await updateMap(command)
        : await rewritePantry(command, (apply) => updateMap(command, apply));
      process.exitCode = plan.isStale && check ? 1 : 0;
      const rows = CHANGES.flatMap((change) => plan[change].map((key) => [change, key]));
      printResult(command, plan.map, () => table(rows));
      notes.forEach(printNote);
    });
}

/** Plans the map, and writes it if `apply` is given. */
async function updateMap(
  command: Command,
  apply?: Apply,
): Promise<{ plan: ExportsPlan; notes: string[] }> {
  const location = locatePantry(command);
  const file = relative(path.join(location.path, MANIFEST));
  const manifestFile = readManifestFile(location.path);
  const pantry = await initialize(location);
  if (!manifestFile) throw new Error(`${file} does not exist. Run \`npm init\` first.`);

  const plan = planExports(pantry, manifestFile);
  // In a package that is not a pantry, a map would only make its files impossible to import.
  if (Object.keys(pantry.ingredients).length === 0 && !plan.covers) {
    throw new Error(`${pantry.path} has no ingredients, so there is nothing to export.`);
  }
  const notes = [
    statusOf(plan, file, !!apply),
    ...(apply ? [...exportsChangeNotes(plan, pantry.name), ...(await setupNotes(pantry))] : []),
    ...(apply ? typeScriptNotes(plan.map) : []),
    ...(plan.isFirst ? firstMapNotes(pantry.name, manifestFile, plan.map) : []),
  ];
  if (plan.isStale) apply?.({ rewrites: [manifestRewrite(manifestFile, plan.map)] });
  return { plan, notes };
}

function statusOf({ isStale }: ExportsPlan, file: string, isWritten: boolean): string {
  if (!isStale) return `"exports" in ${file} is up to date.`;
  if (isWritten) return `Wrote "exports" in ${file}.`;
  return `"exports" in ${file} is out of date. Run \`roux exports\`.`;
}

/** What applications still need to set up, for references that a map cannot resolve. */
async function setupNotes(pantry: Pantry): Promise<string[]> {
  const { buildModuleGraph } =
    require('../analysis/graph/module-graph') as typeof import('../analysis/graph/module-graph');
  const { adapterNotes } =
    require('../analysis/check/adapter-notes') as typeof import('../analysis/check/adapter-notes');
  try {
    return adapterNotes(await runAsync(buildModuleGraph(pantry, toSettings())), formatLocation);
  } catch (error) {
    // An invalid declaration prevents reading the sources, but the map can still be written.
    if (!(error instanceof InvalidPantryError)) throw error;
    return [`Could not check whether the sources work without roux: ${error.message}`];
  }
}

/** One note for each specifier that may now resolve differently. */
export function exportsChangeNotes(plan: ExportsPlan, name: string): string[] {
  const specifierOf = (key: string): string => `"${name}${key.slice(1)}"`;
  return [
    ...plan.removed.map((key) => `"exports" no longer has "${key}", for ${specifierOf(key)}.`),
    ...plan.changed.map((key) => `The conditions or the target of ${specifierOf(key)} changed.`),
    ...plan.shadowing.map(
      ([key, pattern]) =>
        `${specifierOf(key)} now resolves through its own key, not through "${pattern}".`,
    ),
  ];
}

function typeScriptNotes(map: ExportsMap): string[] {
  const hasTypeScript = (target: unknown): boolean =>
    isConditions(target) && typeof target.default === 'string' && isTypeScript(target.default);
  const key = Object.keys(map).find((each) => hasTypeScript(map[each]));
  if (!key) return [];
  return [
    `The map exports TypeScript, such as "${key}", which Node does not run in node_modules.`,
    '  Bundlers compile it. For Node, set "default" to a compiled script.',
  ];
}

/** What stops working when a package gets its first map. */
function firstMapNotes(name: string, { folder, manifest }: PackageRoot, map: ExportsMap): string[] {
  const closed = pathsClosedBy(map, folder);
  const notes: string[] = [];
  if (isObject(manifest.browser)) {
    notes.push(
      'Not every bundler applies the "browser" object to a file that a map resolves. ' +
        'Add a "browser" condition for each of these that others import:',
      ...Object.keys(manifest.browser).map((file) => `  ${file}`),
    );
  }
  if (isObject(manifest.typesVersions)) {
    notes.push('TypeScript ignores "typesVersions" when there is a map. Add "types" conditions.');
  }
  notes.push(
    'With a map, only its keys can be imported. That excludes Markdown, licences and hidden files too.',
    'Extensions and index files are no longer tried, so these short paths no longer resolve:',
    ...pathLines(name, closed.shortPaths),
  );
  if (closed.files.length === 0) return notes;
  return [
    ...notes,
    'These files can no longer be imported. Add a key for any that other packages use:',
    ...pathLines(name, closed.files),
  ];
}

function pathLines(name: string, subpaths: string[]): string[] {
  return [...groupIntoMap(subpaths, (each) => each.split('/')[0]!)].flatMap(([folder, paths]) =>
    paths.length > MAX_PATHS_PER_FOLDER
      ? `  ${name}/${folder}/: ${count(paths.length, 'path')}, such as ${name}/${paths[0]}`
      : paths.map((each) => `  ${name}/${each}`),
  );
}
