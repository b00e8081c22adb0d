import path from 'node:path';
import type { Command } from 'commander';
import { MANIFEST, readManifest } from '../declarations/manifest';
import { initialize } from '../discovery/initialize';
import type { ExportsPlan } from '../exports-map';
import { groupIntoMap } from '../model/records';
import { examples } from './arguments';
import { locatePantry } from './current-pantry';
import { count, printNote, printResult, relative, table, type Line } from './terminal';

export function addExports(program: Command): void {
  program
    .command('exports')
    .description('write "exports" in package.json, so that any tool finds the ingredients')
    .option('--check', 'write nothing, and fail if the map is out of date')
    .addHelpText('after', examples('exports', 'exports --check'))
    .action(async ({ check }: { check?: boolean }, command: Command) => {
      const { filesClosedBy, planExports, writeExports } =
        require('../exports-map') as typeof import('../exports-map');
      const location = locatePantry(command);
      const { name, path: folder } = location;
      const file = relative(path.join(folder, MANIFEST));
      const pantry = await initialize(location);
      const manifest = readManifest(folder);
      if (!manifest) throw new Error(`There is no ${file} to hold the map. Run \`npm init\`.`);

      const plan = planExports(pantry, { folder, manifest });
      // In a package that is no pantry, a map would only shut files away.
      if (Object.keys(pantry.ingredients).length === 0 && !plan.covers) {
        throw new Error(`${pantry.path} holds no ingredient, so there is nothing to export.`);
      }
      const closed = plan.isFirst ? filesClosedBy(plan.map, folder) : [];
      if (plan.isStale && !check) writeExports(folder, plan.map);
      process.exitCode = plan.isStale && check ? 1 : 0;

      printResult(command, plan.map, () => table(changesOf(plan)));
      if (!plan.isStale) printNote(`"exports" in ${file} is up to date.`);
      else if (check) printNote(`"exports" in ${file} is out of date. Run \`roux exports\`.`);
      else printNote(`Wrote "exports" in ${file}.`);
      if (plan.isFirst) closingNotes(name, closed).forEach(printNote);
    });
}

function changesOf(plan: ExportsPlan): Line[][] {
  return (['added', 'changed', 'removed'] as const).flatMap((change) =>
    plan[change].map((key) => [change, key]),
  );
}

function closingNotes(name: string, closed: string[]): Line[] {
  const rule = 'A map closes every path that it has no key for.';
  if (closed.length === 0) return [`${rule} No file of ${name} is closed by this one.`];
  const byTop = groupIntoMap(closed, (file) => file.split('/')[0]!);
  const rows = [...byTop].flatMap(([top, files]) =>
    files.length > 3
      ? `  ${name}/${top}/: ${count(files.length, 'file')}, such as ${name}/${files[0]}`
      : files.map((file) => `  ${name}/${file}`),
  );
  return [`${rule} These are open without it; add a key for any that others import:`, ...rows];
}
