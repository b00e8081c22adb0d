// What `roux test` and `roux diff` share.

import type { Command } from 'commander';
import type { RunOptions } from '../testing/run';
import { helpersOption, nonEmpty, timeLimitOption, type ServingOptions } from './arguments';
import { currentPantry, locatePantry } from './current-pantry';
import { withProgressAndWarnings } from './progress';

interface BrowserOptions extends ServingOptions {
  browser?: string;
}

export function addBrowserOptions(command: Command): Command {
  return command
    .option('--browser <path>', 'Chrome, Edge or Chromium (default: the installed one)', nonEmpty)
    .addOption(helpersOption())
    .addOption(timeLimitOption('page, model, template or style sheet'));
}

export async function withBrowserRun<T>(
  command: Command,
  work: (run: RunOptions) => Promise<T>,
): Promise<T> {
  const { browser, helpers, timeLimit } = command.opts<BrowserOptions>();
  const { resolveOptions } =
    require('../preview/render/options') as typeof import('../preview/render/options');
  const options = resolveOptions({ ...locatePantry(command), helpers, timeLimit });
  const pantry = await currentPantry(command);
  return withProgressAndWarnings('Starting', (onProgress, onWarning) =>
    work({ pantry, options, browser, onProgress, onWarning }),
  );
}
