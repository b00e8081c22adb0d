import type { Command } from 'commander';
import { andMore, RULE_NAMES, type Problem, type Rule } from '../analysis/check/rules';
import type { CheckResult, Fixes } from '../analysis/fix/fix';
import { DRY_RUN, examples, globalsOf, someOf } from './arguments';
import { currentPantry, locatePantry, rewritePantry } from './current-pantry';
import { exportsChangeNotes } from './exports';
import { withProgress } from './progress';
import {
  count,
  formatLocation,
  printNote,
  printResult,
  relative,
  styled,
  table,
  type Row,
} from './terminal';

interface Options {
  ignore?: Rule[];
  strict?: boolean;
  fix?: boolean;
  dryRun?: boolean;
}

export function addCheck(program: Command): void {
  program
    .command('check')
    .description('check the pantry, or an application, for broken references and other problems')
    .argument('[files...]', "an application's templates, styles and scripts, as paths or globs")
    .option('--ignore <rule>', 'turn off a rule (repeatable)', someOf(RULE_NAMES))
    .option('--strict', 'fail on warnings too')
    .option('--fix', 'apply safe fixes, and report the remaining problems')
    .option(...DRY_RUN)
    .addHelpText(
      'after',
      examples(
        'check',
        'check --strict --ignore empty-docs',
        'check --fix --dry-run',
        'check "views/**/*.hbs" src',
      ),
    )
    .action(check);
}

async function check(files: string[], options: Options, command: Command): Promise<void> {
  const { fix, dryRun, strict } = options;
  if (dryRun && !fix) command.error('error: --dry-run requires --fix');
  if (fix && files.length > 0)
    command.error('error: --fix works on a whole pantry, so it takes no files');
  const { problems, fixableCount } = fix
    ? { problems: await applyFixes(options, command), fixableCount: 0 }
    : await (files.length > 0 ? checkFiles(files, options, command) : runChecks(options, command));
  const errors = problems.filter(({ severity }) => severity === 'error').length;
  process.exitCode = (strict ? problems.length : errors) > 0 ? 1 : 0;

  // Keep stdout for the diff alone, so that it can be piped.
  if (dryRun && !globalsOf(command).json) table(problems.map(toRow)).forEach(printNote);
  else printResult(command, problems, () => table(problems.map(toRow)));
  if (problems.length === 0) printNote(dryRun ? 'No problems would remain.' : 'No problems.');
  else printNote(`${count(errors, 'error')}, ${count(problems.length - errors, 'warning')}.`);
  if (fixableCount) printNote(`\`roux check --fix\` would fix ${count(fixableCount, 'problem')}.`);
}

function runChecks({ ignore }: Options, command: Command): Promise<CheckResult> {
  const { checkWithFixes } = require('../analysis/fix/fix') as typeof import('../analysis/fix/fix');
  return withProgress('Checking', async () => checkWithFixes(await currentPantry(command), ignore));
}

async function checkFiles(
  files: string[],
  { ignore }: Options,
  command: Command,
): Promise<Pick<CheckResult, 'problems' | 'fixableCount'>> {
  const { checkApplication } =
    require('../analysis/application/check') as typeof import('../analysis/application/check');
  const { problems, skipped } = await withProgress('Checking', () =>
    checkApplication(locatePantry(command).path, files, ignore),
  );
  const [first, ...rest] = skipped;
  if (first)
    printNote(`Not a template, style sheet or script: ${relative(first)}${andMore(rest)}.`);
  return { problems, fixableCount: 0 };
}

/** Returns the problems that remain. */
async function applyFixes(options: Options, command: Command): Promise<Problem[]> {
  const { dryRun } = options;
  const { result, fixes } = await rewritePantry(command, async (apply) => {
    const result = await runChecks(options, command);
    const fixes = result.planFixes();
    apply(fixes);
    return { result, fixes };
  });
  if (fixes.rewrites.length === 0) return result.problems;

  const summary = `${count(result.fixableCount, 'problem')} in ${count(fixes.rewrites.length, 'file')}`;
  printNote(dryRun ? `This would fix ${summary}.` : `Fixed ${summary}.`);
  notesForFixes(fixes, locatePantry(command).name).forEach(printNote);
  return dryRun ? result.unfixable : (await runChecks(options, command)).problems;
}

function notesForFixes({ exportsPlan, needsAdapter }: Fixes, name: string): string[] {
  const notes = exportsPlan ? exportsChangeNotes(exportsPlan, name) : [];
  if (needsAdapter.node) {
    notes.push(
      'Scripts now import ingredient paths. To run them, write an exports map with `roux exports`, ' +
        'or use an adapter such as roux/register.',
    );
  }
  if (needsAdapter.sass) {
    notes.push(
      'Sass now loads ingredient paths. To compile it, use roux/sass, ' +
        'or add a "pkg:" prefix to each and run `roux exports`.',
    );
  }
  for (const { id, label } of needsAdapter.templates) {
    notes.push(`${label} now loads ingredient paths. To render it, use roux/${id}.`);
  }
  return notes;
}

function toRow({ severity, rule, message, ...location }: Problem): Row {
  const color = severity === 'error' ? 'red' : 'yellow';
  return [formatLocation(location), styled(color, severity), styled('dim', rule), message];
}
