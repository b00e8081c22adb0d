// What `check --fix` and `move` share.

import type { Command } from 'commander';
import type { Change } from '../mend/change';
import { globalsOf } from './arguments';
import { printDiff } from './terminal';

export const DRY_RUN = ['--dry-run', 'print the change as a diff, and write nothing'] as const;

/** Under `--json`, a dry run leaves stdout to the result. */
export function carryOut(change: Change, isDryRun: boolean | undefined, command: Command): void {
  if (!isDryRun) {
    (require('../mend/apply') as typeof import('../mend/apply')).applyChange(change);
  } else if (!globalsOf(command).json) {
    printDiff((require('../mend/diff') as typeof import('../mend/diff')).diffOf(change));
  }
}
