import fs from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import { readManifest } from '../core/declarations/manifest';
import { contains, lstat, realPath } from '../fs/disk';
import type { Progress } from '../preview';
import {
  examples,
  helpersOption,
  refuseJson,
  timeLimitOption,
  type ServingOptions,
} from './arguments';
import { locatePantry } from './current-pantry';
import { withProgress } from './progress';
import { count, isTerminal, print, printNote, printWarning, relative } from './terminal';

export function addBuild(program: Command): void {
  program
    .command('build')
    .description("write the catalog for a static host; this runs the pantry's models")
    .requiredOption('--out <folder>', 'a folder that is new, empty, or from an earlier build')
    .addOption(helpersOption())
    .addOption(timeLimitOption())
    .addHelpText('after', examples('build --out catalog'))
    .action(build);
}

async function build(options: ServingOptions & { out: string }, command: Command): Promise<void> {
  const { out, helpers, timeLimit } = options;
  refuseJson(command);
  if (out === '') command.error('error: --out is empty');
  const { buildCatalog } = require('../preview') as typeof import('../preview');
  const location = locatePantry(command);
  const warnings: string[] = [];
  const files = await withProgress('Building', async (setLabel) =>
    buildCatalog({
      ...location,
      out,
      helpers,
      timeLimit,
      onWarning: (message) => warnings.push(message),
      onProgress: (progress) => showProgress(progress, setLabel),
    }),
  ).finally(() => {
    warnings.sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
    for (const warning of warnings) printWarning(warning);
  });
  keepUnpublished(out, location.path);
  print([`Wrote ${count(files.length, 'file')} to ${relative(out)}`]);
}

function showProgress({ done, total }: Progress, setLabel: (label: string) => void): void {
  const label = `Building: ${done} of ${count(total, 'ingredient')}`;
  setLabel(label);
  // A log file cannot show the spinner, so it gets a line for every 10%.
  const isNewTenth = Math.floor((done * 10) / total) > Math.floor(((done - 1) * 10) / total);
  if (isNewTenth && !isTerminal(process.stderr)) printNote(label);
}

/** Keeps a built site out of `npm pack`, unless the package already lists its `files`. */
function keepUnpublished(site: string, packageFolder: string): void {
  const manifest = readManifest(packageFolder);
  const file = path.join(realPath(path.resolve(site)), '.npmignore');
  if (manifest && !manifest.files && contains(realPath(packageFolder), file) && !lstat(file))
    fs.writeFileSync(file, '*\n');
}
