import type { Command } from 'commander';
import { examples } from './arguments';
import { locatePantry } from './current-pantry';
import { withProgress } from './progress';
import { helpersOption, refuseJson, timeLimitOption, type ServingOptions } from './serving-options';
import { count, isTerminal, print, printNote, relative, styled } from './terminal';
import { keepUnpublished } from './unpublished';

export function addBuild(program: Command): void {
  program
    .command('build')
    .description("write the catalog for a static host; this runs the pantry's models")
    .requiredOption('--out <folder>', 'a folder that is new, empty, or from an earlier build')
    .addOption(helpersOption())
    .addOption(timeLimitOption())
    .addHelpText('after', examples('build --out catalog'))
    .action(
      async ({ out, helpers, timeLimit }: ServingOptions & { out: string }, command: Command) => {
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
            onProgress({ done, total }) {
              const label = `Building: ${done} of ${count(total, 'ingredient')}`;
              setLabel(label);
              // A log file cannot show the spinner, so it gets a line for every 10%.
              const isNewTenth =
                Math.floor((done * 10) / total) > Math.floor(((done - 1) * 10) / total);
              if (isNewTenth && !isTerminal(process.stderr)) printNote(label);
            },
          }),
        ).finally(() => {
          for (const warning of warnings.sort())
            printNote([styled('yellow', 'warning: '), warning]);
        });
        keepUnpublished(out, location.path);
        print([`Wrote ${count(files.length, 'file')} to ${relative(out)}`]);
      },
    );
}
