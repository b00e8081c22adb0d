import path from 'node:path';
import type { Command } from 'commander';
import { labelOf } from '../preview/render/variant-id';
import type { Difference } from '../testing/diff/compare';
import type { DiffResult } from '../testing/diff/diff';
import { examples, nonEmpty } from './arguments';
import { addBrowserOptions, withBrowserRun } from './browser-run';
import { keepUnpublished, locatePantry } from './current-pantry';
import { count, printNote, printResult, relative, styled, table, type Line } from './terminal';

const COLORS = { added: 'green', removed: 'red', changed: 'yellow', unstable: 'magenta' } as const;

export function addDiff(program: Command): void {
  const command = program
    .command('diff')
    .description("compare each variant's HTML and pixels with a commit; this runs the code of both")
    .argument('<ref>', 'a branch, a tag or a commit', nonEmpty)
    .option('--out <folder>', 'write a report to a folder that is new, empty or its own', nonEmpty);
  addBrowserOptions(command)
    .addHelpText('after', examples('diff HEAD', 'diff origin/main --out report'))
    .action(diff);
}

async function diff(ref: string, { out }: { out?: string }, command: Command): Promise<void> {
  const { diffVariants } = require('../testing/diff/diff') as typeof import('../testing/diff/diff');
  const result = await withBrowserRun(command, (run) => diffVariants({ ...run, ref, out }));
  const { differences } = result;
  if (differences.some(({ status }) => status !== 'unstable')) process.exitCode = 1;
  if (out) keepUnpublished(out, locatePantry(command).path);
  const listed = differences.map(({ ingredientPath, variant, status, html, pixels }) => {
    return { ingredientPath, variant, status, html, pixels };
  });
  printResult(command, listed, () => linesOf(result, ref));
  if (out) printNote(`Wrote the report to ${relative(path.join(out, 'index.html'))}`);
}

function linesOf({ differences, total, opened }: DiffResult, ref: string): Line[] {
  const rows = differences.map((each) => [
    styled(COLORS[each.status], each.status),
    labelOf(each),
    detailsOf(each),
  ]);
  const counts = Object.keys(COLORS).flatMap((status) => {
    const { length } = differences.filter((each) => each.status === status);
    return length > 0 ? `${length} ${status}` : [];
  });
  const outcome = counts.join(', ') || 'no difference';
  const summary = `Compared ${count(total, 'variant')} with ${ref}, ${opened} in a browser: ${outcome}.`;
  return rows.length > 0 ? [...table(rows), '', summary] : [summary];
}

function detailsOf({ before, after, html, pixels }: Difference): string {
  if (after?.error) return before?.error ? 'fails on both sides' : 'fails now';
  if (!before || !after) return '';
  if (before.error) return 'failed before';
  return [html && 'HTML', pixels > 0 && count(pixels, 'pixel')].filter(Boolean).join(', ');
}
