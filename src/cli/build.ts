import type { Command } from 'commander';
import type { Progress } from '../preview';
import {
  examples,
  helpersOption,
  refuseJson,
  timeLimitOption,
  type ServingOptions,
} from './arguments';
import { keepUnpublished, locatePantry } from './current-pantry';
import { withProgressAndWarnings } from './progress';
import { count, isTerminal, print, printNote, relative } from './terminal';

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
  const files = await withProgressAndWarnings('Building', async (setLabel, onWarning) =>
    buildCatalog({
      ...location,
      out,
      helpers,
      timeLimit,
      onWarning,
      onProgress: (progress) => showProgress(progress, setLabel),
    }),
  );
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
