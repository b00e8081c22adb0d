// The report that `roux adopt` ends with.

import type { Note, NoteLocation } from '../analysis/adopt/library';
import type { AdoptionPlan } from '../analysis/adopt/plan';
import { andMore } from '../analysis/check/rules';
import { groupIntoMap } from '../core/model/collections';
import { pathMapperOf } from '../fs/transaction/change';
import { languageOfEntryPoint } from '../languages';
import type { Trial } from './adopt-trial';
import { count, relative, styled, type Line } from './terminal';

/** The most causes of failure to print. */
const MAX_FAILURES = 5;
/** The most locations to print for a note. */
const MAX_LOCATIONS = 3;

/** @param trial A dry run has none. */
export function reportOf(plan: AdoptionPlan, trial: Trial | undefined): Line[] {
  const pathOf = trial ? pathMapperOf(plan.change) : (file: string) => file;
  const notes = [...plan.notes, ...(trial?.notes ?? [])].flatMap((note) => noteLines(note, pathOf));
  const section = (heading: string, lines: Line[]): Line[] =>
    lines.length > 0 ? ['', styled('bold', heading), ...lines] : [];
  return [
    ...summaryOf(plan, !trial),
    ...(trial ? trialLines(trial) : []),
    ...section('Not carried over, or worth a look:', notes),
    ...section(
      'Next:',
      nextSteps(plan, trial).map((step) => `  ${step}`),
    ),
  ];
}

function summaryOf(
  { componentCount, languages, isFractal, root, change }: AdoptionPlan,
  isDryRun: boolean,
): Line[] {
  const labels = languages.map((id) => languageOfEntryPoint(id)!.label).join(' and ');
  const components = count(componentCount, isFractal ? 'Fractal component' : 'component');
  const found = `Found ${components} in ${relative(root)}${labels && `, in ${labels}`}.`;
  const { rewrites, fileMoves = [] } = change;
  const created = rewrites.filter(({ before }) => !before).length;
  const counts = { created, edited: rewrites.length - created, moved: fileMoves.length };
  const parts = Object.entries(counts).flatMap(([verb, amount]) =>
    amount ? `${count(amount, 'file')} ${isDryRun ? 'would be ' : ''}${verb}` : [],
  );
  if (parts.length === 0) return [found, 'It is a pantry already, so nothing is changed.'];
  return [found, `${parts.join(', ')}.`];
}

function trialLines({ results }: Trial): Line[] {
  if (results.length === 0) return [];
  const failures = results.filter(({ error }) => error !== undefined);
  const causes = [...groupIntoMap(failures, ({ error }) => error!.replace(/^\S+: /, ''))];
  const lines = causes
    .slice(0, MAX_FAILURES)
    .map(
      ([, [first, ...rest]]) =>
        `  ${first!.error!.split('\n')[0]}${rest.length > 0 ? ` (${rest.length + 1} variants)` : ''}`,
    );
  const more = causes.length > MAX_FAILURES ? [`  \`roux render\` lists the rest.`] : [];
  return [
    `${(results.length - failures.length).toLocaleString('en')} of ${count(results.length, 'variant')} render.`,
    ...lines,
    ...more,
  ];
}

function noteLines(
  { text, lines = [], locations }: Note,
  pathOf: (file: string) => string,
): Line[] {
  const shown = locations
    .slice(0, MAX_LOCATIONS)
    .map((it) => locationOf({ ...it, file: pathOf(it.file) }));
  const where = shown.join(', ') + andMore(locations.slice(MAX_LOCATIONS));
  return [
    `  ${text}`,
    ...lines.map((line) => `      ${line}`),
    ...(where ? [styled('dim', `    at ${where}`)] : []),
  ];
}

export function locationOf({ file, line, column }: NoteLocation): string {
  return [relative(file), line, column].filter(Boolean).join(':');
}

function nextSteps({ needsInstall }: AdoptionPlan, trial: Trial | undefined): string[] {
  if (!trial) return ['npx roux adopt'];
  const peers = trial.missingPeers.join(' ');
  const install = peers ? `npm install --save-dev ${peers}` : needsInstall && 'npm install';
  return [...(install ? [install] : []), 'npx roux preview'];
}
