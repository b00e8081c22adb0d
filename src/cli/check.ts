import type { Command } from 'commander';
import { RULE_NAMES, type Problem, type Rule } from '../check/rules';
import { examples, someOf } from './arguments';
import { currentPantry } from './current-pantry';
import { withProgress } from './progress';
import { count, placeOf, printNote, printResult, styled, table, type Line } from './terminal';

export function addCheck(program: Command): void {
  program
    .command('check')
    .description('hold the pantry against the rules of the format')
    .option('--ignore <rule>', 'leave a rule out; may be repeated', someOf(RULE_NAMES))
    .option('--strict', 'fail on warnings too')
    .addHelpText('after', examples('check', 'check --strict --ignore empty-docs'))
    .action(async ({ ignore, strict }: { ignore?: Rule[]; strict?: boolean }, command: Command) => {
      const { check } = require('../check') as typeof import('../check');
      const problems = await withProgress('Checking', async () =>
        check(await currentPantry(command), { ignore }),
      );
      const errors = problems.filter(({ severity }) => severity === 'error').length;
      process.exitCode = (strict ? problems.length : errors) > 0 ? 1 : 0;

      printResult(command, problems, () => table(problems.map(toRow)));
      printNote(
        problems.length === 0
          ? 'No problems.'
          : `${count(errors, 'error')}, ${count(problems.length - errors, 'warning')}.`,
      );
    });
}

function toRow(problem: Problem): Line[] {
  const { severity, rule, message } = problem;
  return [
    placeOf(problem),
    styled(severity === 'error' ? 'red' : 'yellow', severity),
    styled('dim', rule),
    message,
  ];
}
