import type { Command } from 'commander';
import { RULE_NAMES, type Problem, type Rule } from '../analysis/check/rules';
import type { Examination, Fixes } from '../analysis/fix/fix';
import type { Apply } from '../fs/transaction';
import { examples, globalsOf, someOf } from './arguments';
import { DRY_RUN, rewritePantry } from './changes';
import { currentPantry, locatePantry } from './current-pantry';
import { exportsChangeNotes } from './exports-notes';
import { withProgress } from './progress';
import { count, placeOf, printNote, printResult, styled, table, type Line } from './terminal';

interface Options {
  ignore?: Rule[];
  strict?: boolean;
  fix?: boolean;
  dryRun?: boolean;
}

export function addCheck(program: Command): void {
  program
    .command('check')
    .description('hold the pantry against the rules of the format')
    .option('--ignore <rule>', 'leave a rule out; may be repeated', someOf(RULE_NAMES))
    .option('--strict', 'fail on warnings too')
    .option('--fix', 'rewrite what has one sure mend, and report what is left')
    .option(...DRY_RUN)
    .addHelpText(
      'after',
      examples('check', 'check --strict --ignore empty-docs', 'check --fix --dry-run'),
    )
    .action(async (options: Options, command: Command) => {
      const { fix, dryRun, strict } = options;
      if (dryRun && !fix) command.error('error: --dry-run goes with --fix');
      const found = fix ? undefined : await examineAsAsked(options, command);
      const problems = found?.problems ?? (await mend(options, command));
      const errors = problems.filter(({ severity }) => severity === 'error').length;
      process.exitCode = (strict ? problems.length : errors) > 0 ? 1 : 0;

      // The diff has stdout to itself, so that it can be piped.
      if (dryRun && !globalsOf(command).json) table(problems.map(toRow)).forEach(printNote);
      else printResult(command, problems, () => table(problems.map(toRow)));
      printNote(
        problems.length === 0
          ? `No problems${dryRun ? ' would be left' : ''}.`
          : `${count(errors, 'error')}, ${count(problems.length - errors, 'warning')}.`,
      );
      if (found && mendableIn(found) > 0) {
        printNote(`\`roux check --fix\` would mend ${count(mendableIn(found), 'problem')}.`);
      }
    });
}

function examineAsAsked({ ignore }: Options, command: Command): Promise<Examination> {
  const { examine } = require('../analysis/fix/fix') as typeof import('../analysis/fix/fix');
  return withProgress('Checking', async () => examine(await currentPantry(command), ignore));
}

/** Gives the problems that are left. */
async function mend(options: Options, command: Command): Promise<Problem[]> {
  const { dryRun } = options;
  const fix = async (apply: Apply): Promise<{ found: Examination; fixes: Fixes }> => {
    const found = await examineAsAsked(options, command);
    const fixes = found.planFixes();
    apply(fixes);
    return { found, fixes };
  };
  const { found, fixes } = await rewritePantry(command, fix, dryRun);
  if (fixes.rewrites.length === 0) return found.problems;

  const work = `${count(mendableIn(found), 'problem')} in ${count(fixes.rewrites.length, 'file')}`;
  printNote(dryRun ? `This would mend ${work}.` : `Mended ${work}.`);
  notesOn(fixes, locatePantry(command).name).forEach(printNote);
  return dryRun ? found.unfixable : (await examineAsAsked(options, command)).problems;
}

function notesOn({ exportsPlan, needs }: Fixes, name: string): string[] {
  const notes = exportsPlan ? exportsChangeNotes(exportsPlan, name) : [];
  if (needs.node) {
    notes.push(
      'Scripts now import ingredient paths. For them to run, they need a map that leads to the same files, ' +
        'as `roux exports` writes, or an adapter such as roux/register.',
    );
  }
  if (needs.sass) {
    notes.push(
      'Sass now loads ingredient paths. For it to compile, add roux/sass, ' +
        'or put "pkg:" before each and write a map.',
    );
  }
  return notes;
}

function mendableIn({ problems, unfixable }: Examination): number {
  return problems.length - unfixable.length;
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
