// Lets the examples of an ingredient supply the data for `rouxRender`.

import path from 'node:path';
import { runAsync } from '../../async/task';
import { pantryRootOf } from '../../core/declarations/manifest';
import { openPantry } from '../../core/discovery/location';
import type { Ingredient } from '../../core/model/ingredient';
import { lookUp } from '../../core/resolution/lookup';
import { usesFractal } from '../../examples';
import type { Subject } from '../../examples/example';
import { isPlain, mergeDefined } from '../../examples/merge';
import { contains, realPath, segmentsBetween } from '../../fs/disk';
import { Memo, memoized } from '../../fs/memo';
import type { DataFor, RenderCall } from '../../languages/render-call';
import { declaringPackageOf } from '../../languages/search-paths';
import type { ResolvedOptions } from './options';

/** A variant of the ingredient that has the template `file`, if one has. */
export type LoadExample = (file: string, key: string | undefined) => Promise<Subject | undefined>;

/**
 * An engine cannot wait for an example in the middle of a render. So the calls that need one render
 * nothing at first, and the template is rendered again once those examples are loaded.
 */
export async function renderWithExamples(
  render: (dataFor: DataFor) => Promise<string>,
  load: LoadExample,
  memo = new Memo(),
): Promise<string> {
  const loaded = new Map<string, PromiseSettledResult<Subject | undefined>>();
  const missing = new Map<string, Parameters<LoadExample>>();

  const dataFor: DataFor = (call, file) => {
    if (!file || !path.isAbsolute(file) || !needsExample(call, file, memo)) return call.data ?? {};
    const id = JSON.stringify([file, call.example]);
    const result = loaded.get(id);
    if (!result) return void missing.set(id, [file, call.example]);
    if (result.status === 'rejected') throw result.reason;
    return dataOf(call, result.value ?? { data: {} });
  };

  for (;;) {
    try {
      const html = await render(dataFor);
      if (missing.size === 0) return html;
    } catch (error) {
      if (missing.size === 0) throw error;
    }
    const results = await Promise.allSettled([...missing.values()].map((args) => load(...args)));
    [...missing.keys()].forEach((id, index) => loaded.set(id, results[index]!));
    missing.clear();
  }
}

/** Fractal's examples also imply `_self`. */
function needsExample({ data, merge }: RenderCall, file: string, memo: Memo): boolean {
  return data === undefined || merge || usesFractal(declaringPackageOf(path.dirname(file), memo));
}

function dataOf({ data, merge }: RenderCall, example: Subject): unknown {
  // A macro's template reads its argument as `params`.
  const base = (example.template?.macro ? { params: example.data } : example.data) ?? {};
  if (!isPlain(data)) return data ?? base;
  return merge && isPlain(base) ? mergeDefined(base, data) : { ...example.implied, ...data };
}

/** The ingredient that has a file, and the options for previewing its own pantry. */
export async function ownerOf(
  file: string,
  given: ResolvedOptions,
): Promise<{ ingredient: Ingredient; options: ResolvedOptions } | undefined> {
  const { memo, predicates } = given.settings;
  const other = declaringPackageOf(path.dirname(file), memo ?? new Memo());
  const isOwn = !other || other.folder === memoized(memo, realPath, given.folder);
  const options = isOwn
    ? given
    : { ...given, name: String(other.manifest.name), folder: other.folder };
  const root = memoized(memo, realPath, memoized(memo, pantryRootOf, options.folder));
  if (!contains(root, file)) return undefined;
  const pantry = openPantry(options.name, options.folder);
  const match = await runAsync(lookUp(pantry, segmentsBetween(root, file), predicates));
  return match && { ingredient: match.ingredient, options };
}
