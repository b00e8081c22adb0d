// A Fractal component takes its handle from its folder's name, and its context from its groups.

import path from 'node:path';
import escapeRegExp from 'lodash/escapeRegExp';
import { runSync } from '../../async/task';
import { isConfigName, parseName, toHandle } from '../../examples/fractal/files';
import { openStaticProject } from '../../examples/fractal/static';
import { ancestorsOf, contains, pathIn } from '../../fs/disk';
import { START } from '../../languages/reference';
import { withFallback } from '../../languages/source-error';
import type { ModuleGraph } from '../graph/module-graph';
import type { Findings } from './findings';
import type { Relocation } from './relocation';

/** Rewrites the handles and the names of views in configurations, and warns of a context that changes. */
export function findInFractalConfigs(
  all: readonly Findings[],
  relocation: Relocation,
  { packageRoot, linker }: ModuleGraph,
): void {
  const { root, from, to, pantry, name, renames } = relocation;
  const project = openStaticProject(packageRoot!, linker.finder.listings);
  const component = withFallback(undefined, () =>
    runSync(project.componentIn(pathIn(pantry.path, name)), 'move'),
  );
  const [oldName, newName] = [from, to].map((each) =>
    toHandle(parseName(path.basename(each)).name),
  );
  const { handle: ownHandle, name: ownName } = component?.config.values ?? {};
  const handle =
    component?.isLoose === false && !(ownHandle ?? ownName) ? component.handle : undefined;
  const changedGroups = [from, to].flatMap((each, index, both) =>
    [...ancestorsOf(path.dirname(each))].filter((group) => !contains(group, both[1 - index]!)),
  );

  for (const findings of all) {
    const { file } = findings.document;
    if (!contains(root, file) || !isConfigName(file)) continue;
    if (handle && oldName !== newName) {
      const pattern = `(?<=["'\`]@@?)${escapeRegExp(handle)}(?=--|[."'\`])`;
      replaceAll(findings, pattern, handle.slice(0, -oldName!.length) + newName);
    }
    for (const each of relocation.moves(file) ? renames : []) {
      const pattern = `(?<=\\bview["']?:\\s*["']?)${escapeRegExp(path.basename(each.from))}`;
      replaceAll(findings, pattern, path.basename(each.to));
    }
    if (changedGroups.includes(path.dirname(file)))
      findings.warn(
        START,
        'What is moved inherits this before the move or after it, but not both.',
      );
  }
}

function replaceAll({ document, edits, handled }: Findings, pattern: string, text: string): void {
  for (const { 0: match, index: start } of document.text.matchAll(new RegExp(pattern, 'g'))) {
    edits.push({ start, end: start + match.length, text });
    handled.push([start, start + match.length]);
  }
}
