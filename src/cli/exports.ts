import path from 'node:path';
import type { Command } from 'commander';
import { MANIFEST } from '../core/declarations/manifest';
import { initialize } from '../core/discovery/initialize';
import { closedBy, manifestRewrite, planExports, readManifestFile } from '../analysis/exports-map';
import type { ExportsPlan } from '../analysis/exports-map';
import { runAsync } from '../async/task';
import { InvalidPantryError } from '../core/model/errors';
import type { Pantry } from '../core/model/pantry';
import { toSettings } from '../core/resolution/config';
import type { Apply } from '../fs/transaction';
import { examples } from './arguments';
import { rewritePantry } from './changes';
import { locatePantry, type CurrentPantry } from './current-pantry';
import { exportsChangeNotes, firstMapNotes, typeScriptNotes } from './exports-notes';
import { placeOf, printNote, printResult, relative, table, type Line } from './terminal';

export function addExports(program: Command): void {
  program
    .command('exports')
    .description('write "exports" in package.json, so that any tool finds the ingredients')
    .option('--check', 'write nothing, and fail if the map is out of date')
    .addHelpText('after', examples('exports', 'exports --check'))
    .action(async ({ check }: { check?: boolean }, command: Command) => {
      const { plan, notes } = check
        ? await updateMap(locatePantry(command))
        : await rewritePantry(command, (apply) => updateMap(locatePantry(command), apply));
      process.exitCode = plan.isStale && check ? 1 : 0;
      printResult(command, plan.map, () => table(changesOf(plan)));
      notes.forEach(printNote);
    });
}

/** Without `apply`, it only compares. */
async function updateMap(
  location: CurrentPantry,
  apply?: Apply,
): Promise<{ plan: ExportsPlan; notes: string[] }> {
  const { name, path: folder } = location;
  const file = relative(path.join(folder, MANIFEST));
  const home = readManifestFile(folder);
  const pantry = await initialize(location);
  if (!home) throw new Error(`There is no ${file} to hold the map. Run \`npm init\`.`);

  const plan = planExports(pantry, home);
  // In a package that is no pantry, a map would only shut files away.
  if (Object.keys(pantry.ingredients).length === 0 && !plan.covers) {
    throw new Error(`${pantry.path} holds no ingredient, so there is nothing to export.`);
  }
  const notes = [
    statusOf(plan, file, !!apply),
    ...(apply ? [...exportsChangeNotes(plan, name), ...(await setupNotes(pantry, plan))] : []),
    ...(plan.isFirst ? firstMapNotes(name, home, closedBy(plan.map, folder)) : []),
  ];
  if (plan.isStale) apply?.({ rewrites: [manifestRewrite(home, plan.map)] });
  return { plan, notes };
}

function statusOf({ isStale }: ExportsPlan, file: string, isWritten: boolean): string {
  if (!isStale) return `"exports" in ${file} is up to date.`;
  if (isWritten) return `Wrote "exports" in ${file}.`;
  return `"exports" in ${file} is out of date. Run \`roux exports\`.`;
}

async function setupNotes(pantry: Pantry, { map }: ExportsPlan): Promise<string[]> {
  const { buildModuleGraph } =
    require('../analysis/graph/module-graph') as typeof import('../analysis/graph/module-graph');
  const { adapterNotes } =
    require('../analysis/check/needs') as typeof import('../analysis/check/needs');
  try {
    const graph = await runAsync(buildModuleGraph(pantry, toSettings(undefined)));
    return [...adapterNotes(graph, placeOf), ...typeScriptNotes(map)];
  } catch (error) {
    // A malformed declaration stops the sources from being read, but not the map from being written.
    if (!(error instanceof InvalidPantryError)) throw error;
    return [`What the sources need without roux is unknown: ${error.message}`];
  }
}

function changesOf(plan: ExportsPlan): Line[][] {
  return (['added', 'changed', 'removed'] as const).flatMap((change) =>
    plan[change].map((key) => [change, key]),
  );
}
