// Notes what a Fractal project has and a pantry does not get.

import path from 'node:path';
import { runSync } from '../../../async/task';
import { groupIntoMap } from '../../../core/model/collections';
import { parseReference } from '../../../examples/fractal';
import type { Config } from '../../../examples/fractal/component';
import { referencesIn } from '../../../examples/fractal/static';
import { setupAdviceFor } from '../advice';
import { README } from '../docs';
import type { Conversion } from './templates';

export function noteLeftovers(conversion: Conversion, groupConfigs: readonly Config[]): void {
  const { library, settings, project, ingredients, language } = conversion;
  const isSetUp =
    library.declared('helpers') ?? library.declared('templates', language.id, 'setup');
  for (const [kind, all] of groupIntoMap(isSetUp ? [] : settings.registrations, (it) => it.kind)) {
    const names = all.flatMap(({ name }) => name ?? []);
    const [advice, lines] = setupAdviceFor(language.id, kind, names[0] ?? 'name');
    const text = `Code registers ${kind}s${names.length > 0 ? ` (${names.join(', ')})` : ''}. ${advice}`;
    library.note(text, all[0]!.location, lines);
  }

  const configs = [...groupConfigs, ...ingredients.all.map(({ component }) => component.config)];
  for (const { file, values } of configs) {
    for (const reference of referencesIn([values.context, values.variants, values.preview])) {
      if (!runSync(project.find(parseReference(reference).handle), 'adopt'))
        library.note(
          `No component has the handle in "${reference}", so it is empty, as in Fractal.`,
          { file: file! },
        );
    }
  }
  for (const { file, values } of groupConfigs) {
    if ((values.label ?? values.title ?? values.order) !== undefined)
      library.note(
        "A group is named and ordered by its folder's name, and not by its configuration.",
        { file: file! },
      );
  }
  for (const { component, folder, files } of ingredients.all) {
    if (component.collated && component.variants.length > 1)
      library.note('The catalog shows collated variants one at a time.', { file: component.view });
    for (const file of files.filter((each) => /--.*\.readme\.md$/i.test(each)))
      library.note("The catalog does not show a variant's README.", {
        file: path.join(folder, file),
      });
  }
  const groups = new Set(ingredients.all.map(({ folder }) => path.dirname(folder)));
  for (const folder of [...groups].filter((each) => each !== conversion.root)) {
    const readme = library.folders.get(folder)!.find((name) => README.test(name));
    if (readme)
      library.note("The catalog does not show a group's README.", {
        file: path.join(folder, readme),
      });
  }
  if (settings.get('components.exclude'))
    library.note('"components.exclude" is ignored, so those components are adopted too.');
  if (settings.get('docs.path'))
    library.note(
      'Documentation pages are not carried over. A folder with only an ingredient.md is a page.',
    );
}
