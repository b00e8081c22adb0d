// Says why a reference cannot be resolved, and suggests the specifier that was probably meant.

import path from 'node:path';
import memoize from 'lodash/memoize';
import { declaredPackages, MANIFEST } from '../../core/declarations/manifest';
import { getOwn } from '../../core/model/collections';
import { nearestName } from '../../core/model/hints';
import { ingredientHint } from '../../core/resolution/lookup';
import { contains, entriesIn, segmentsBetween } from '../../fs/disk';
import { isTemplateLanguage } from '../../languages';
import type { Reference } from '../../languages/reference';
import type { Miss, MissingLink, SourceFile } from '../graph/link';
import type { ModuleGraph } from '../graph/module-graph';
import { memoizedIngredientNames } from '../graph/packages';

export interface Explanation {
  /** The cause, and what to do. */
  text: string;
  hasSuggestion: boolean;
}

export function missExplainer(
  graph: ModuleGraph,
): (link: MissingLink, source: SourceFile) => Explanation {
  const { pantry, memo, packageRoot, linker } = graph;
  const packages = [pantry.name, ...(packageRoot ? declaredPackages(packageRoot.manifest) : [])];

  const noIngredient = memoize(
    (miss: Miss & { kind: 'ingredient' }): Explanation => {
      const known = memoizedIngredientNames(miss.pantry, memo);
      // The specifier may go on to a file inside the misspelt ingredient, so each prefix is tried.
      const segments = miss.name.split('/');
      const explanations = segments.map((_, cut) => {
        const name = segments.slice(0, segments.length - cut).join('/');
        const hint = ingredientHint(miss.pantry, name, known);
        return {
          text: `the pantry "${miss.pantry.name}" has no ingredient "${name}". ${hint}`,
          hasSuggestion: hint.startsWith('Did you mean'),
        };
      });
      return explanations.find(({ hasSuggestion }) => hasSuggestion) ?? explanations[0]!;
    },
    ({ base }) => base,
  );

  /** The full path of a template that was written as if it were relative to its importer. */
  function privateTemplateAt(base: string, { language, owner }: SourceFile): string | undefined {
    if (!isTemplateLanguage(language) || !owner || !contains(owner.folder, base)) return undefined;
    const candidates = language.resolverFor('partial').candidates(base, 'partial');
    const [file] = linker.finder.firstOf(base, candidates).files;
    return file && [owner.id, ...segmentsBetween(owner.folder, base)].join('/');
  }

  function noPackage(
    { specifier, kind }: Reference,
    { name, base }: Miss & { name: string },
    source: SourceFile,
  ): Explanation {
    const others = packages.filter((each) => each !== name);
    const otherPackage = nearestName(name, others);
    const suggestion =
      privateTemplateAt(base, source) ??
      (getOwn(pantry.ingredients, specifier) && `${pantry.name}/${specifier}`) ??
      (source.language?.id === 'sass' ? nearestFile(specifier, base) : undefined) ??
      (otherPackage && otherPackage + specifier.slice(name.length));
    const [cause, advice] = source.language!.resolverFor(kind).explainNotFound(name);
    return explanation(cause, advice, suggestion);
  }

  return ({ reference, miss }, source) => {
    switch (miss.kind) {
      case 'ingredient':
        return noIngredient(miss);
      case 'package':
        return noPackage(reference, miss, source);
      case 'imports':
        return explanation(
          `"imports" in ${MANIFEST} maps it to no file`,
          'Correct the name, or the map.',
        );
      case 'subpath':
        return explanation(
          `the package "${miss.name}" has no such file`,
          'Correct the path.',
          nearestFile(reference.specifier, miss.base),
        );
      case 'file':
        return explanation(
          'there is no such file',
          'Create it, or correct the path.',
          nearestFile(reference.specifier, miss.base),
        );
    }
  };
}

function explanation(cause: string, advice: string, suggestion?: string): Explanation {
  const text = `${cause}. ${suggestion ? `Did you mean "${suggestion}"?` : advice}`;
  return { text, hasSuggestion: !!suggestion };
}

/** The specifier, with its last segment replaced by the most similar name in that folder. */
export function nearestFile(specifier: string, base: string): string | undefined {
  const missing = path.basename(base);
  const names = entriesIn(path.dirname(base))
    .map(({ name }) => (path.extname(missing) ? name : path.parse(name).name.replace(/^_/, '')))
    .filter((name) => name !== missing);
  const nearest = specifier.endsWith(missing) ? nearestName(missing, names) : undefined;
  return nearest && specifier.slice(0, -missing.length) + nearest;
}
