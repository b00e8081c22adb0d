// Renders a pantry that has just been adopted, to tell what works and what it still needs.

import { setupAdviceFor } from '../analysis/adopt/advice';
import type { Note } from '../analysis/adopt/library';
import type { AdoptionPlan } from '../analysis/adopt/plan';
import { initialize } from '../core/discovery/initialize';
import { groupIntoMap } from '../core/model/collections';
import { hasMarkup, previewFiles } from '../preview/render/entry-files';
import { resolveOptions } from '../preview/render/options';
import { findPeer } from '../preview/render/peers';
import { renderAll, type Rendered } from '../preview/render/render-all';

/** How each engine says that a template calls what nothing has registered. */
const UNREGISTERED: [language: string, kind: string, pattern: RegExp][] = [
  ['handlebars', 'helper', /Missing helper: "(.+?)"/],
  ['nunjucks', 'filter', /filter not found: (\S+)/],
  ['nunjucks', 'global', /Unable to call `(?!caller`)(\w+)`/],
  ['twig', 'filter', /Unable to find filter (\w+)/],
  ['twig', 'function', /(\w+) function does not exist/],
];

export interface Trial {
  /** One for each variant. Empty if the engine is not installed. */
  results: Rendered[];
  missingPeers: string[];
  notes: Note[];
}

export async function tryPantry(folder: string, plan: AdoptionPlan): Promise<Trial> {
  const location = { name: plan.packageName, path: folder };
  const options = { ...resolveOptions(location), logsToStderr: true };
  const ingredients = Object.values((await initialize(location)).ingredients);
  const missing = (...names: string[]): string[] =>
    findPeer(names, options) ? [] : names.slice(-1);
  const engines = plan.languages.flatMap((id) => (id === 'handlebars' ? [] : missing(id)));
  const { styles, script } = previewFiles(options, () => {});
  const missingPeers = [
    // twig.js 3 needs Node 22.
    ...engines.map((id) =>
      id === 'twig' && Number.parseInt(process.versions.node) < 22 ? 'twig@2' : id,
    ),
    ...(styles || ingredients.some((it) => it.entryPoints.sass)
      ? missing('sass-embedded', 'sass')
      : []),
    ...(script || ingredients.some((it) => it.entryPoints.javaScript) ? missing('esbuild') : []),
  ];
  if (engines.length > 0) {
    const text = `Nothing was rendered, since ${engines.join(' and ')} is not installed.`;
    return { results: [], missingPeers, notes: [{ text, locations: [] }] };
  }

  const rendered = ingredients.filter((each) => hasMarkup(each, options));
  const all = await renderAll(() => Promise.resolve(rendered), undefined, options);
  // Without a model, the default is one of the examples, and would count twice.
  const results = [...groupIntoMap(all, (each) => each.ingredientPath).values()].flatMap(
    (own, index) => (own.length > 1 && !rendered[index]!.entryPoints.model ? own.slice(1) : own),
  );
  return { results, missingPeers, notes: plan.hasHelperAdvice ? [] : unregisteredNotes(results) };
}

function unregisteredNotes(results: readonly Rendered[]): Note[] {
  return UNREGISTERED.flatMap(([language, kind, pattern]) => {
    const names = [...new Set(results.flatMap(({ error = '' }) => pattern.exec(error)?.[1] ?? []))];
    if (names.length === 0) return [];
    const [advice, lines] = setupAdviceFor(language, kind, names[0]!);
    return {
      text: `Templates call ${kind}s that code registers (${names.join(', ')}). ${advice}`,
      lines,
      locations: [],
    };
  });
}
