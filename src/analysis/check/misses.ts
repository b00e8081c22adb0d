// Words for a reference that leads nowhere, with the nearest name that would lead somewhere.

import path from 'node:path';
import memoize from 'lodash/memoize';
import { declaredPackages, MANIFEST } from '../../core/declarations/manifest';
import type { Link, Miss, SourceFile } from '../graph/link';
import { memoizedIngredientNames } from '../graph/packages';
import type { ModuleGraph } from '../graph/module-graph';
import { contains, entriesIn, segmentsBetween } from '../../fs/disk';
import { nearestName } from '../../core/model/hints';
import { getOwn } from '../../core/model/collections';
import { ingredientHint } from '../../core/resolution/lookup';

const NO_PACKAGE = {
  handlebars: () => [
    'there is no such partial',
    'Name an ingredient of an installed pantry, or give the partial a fallback block.',
  ],
  javaScript: (name: string) => [
    `the package "${name}" is not installed`,
    'Install it, or correct the name.',
  ],
  sass: (name: string) => [
    `there is no such file, and no package "${name}"`,
    'Install it, or correct the name.',
  ],
};

export interface Explanation {
  /** Why it leads nowhere, and what to do. */
  text: string;
  /** Whether the text offers a name that was likely meant. */
  isNearMiss: boolean;
}

export function missExplainer({
  pantry,
  memo,
  packageRoot,
  linker,
}: ModuleGraph): (link: Link, miss: Miss, source: SourceFile) => Explanation {
  const packages = [pantry.name, ...(packageRoot ? declaredPackages(packageRoot.manifest) : [])];

  const noIngredient = memoize(
    (miss: Miss & { kind: 'ingredient' }): Explanation => {
      const known = memoizedIngredientNames(miss.pantry, memo);
      // The name may go on to a file inside the ingredient that it misspells.
      const segments = miss.name.split('/');
      const explanations = segments.map((_, cut) => {
        const name = segments.slice(0, segments.length - cut).join('/');
        const hint = ingredientHint(miss.pantry, name, known);
        return {
          text: `the pantry "${miss.pantry.name}" has no ingredient "${name}". ${hint}`,
          isNearMiss: hint.startsWith('Did you mean'),
        };
      });
      return explanations.find(({ isNearMiss }) => isNearMiss) ?? explanations[0]!;
    },
    ({ base }) => base,
  );

  /** The private path of a template that was named as if from the including one. */
  function ownPartial(base: string, { language, owner }: SourceFile): string | undefined {
    if (language !== 'handlebars' || !owner || !contains(owner.folder, base)) return undefined;
    const [file] = linker.finder.at(base, 'partial').files;
    return file && [owner.id, ...segmentsBetween(owner.folder, base)].join('/');
  }

  function noPackage(
    request: string,
    { name, base }: Miss & { name: string },
    source: SourceFile,
  ): Explanation {
    const other = nearestName(
      name,
      packages.filter((each) => each !== name),
    );
    const meant =
      ownPartial(base, source) ??
      (getOwn(pantry.ingredients, request) && `${pantry.name}/${request}`) ??
      (source.language === 'sass' ? nearestFile(request, base) : undefined) ??
      (other && other + request.slice(name.length));
    const [cause, mend] = NO_PACKAGE[source.language!](name);
    return explanation(cause!, meant, mend!);
  }

  return ({ request }, miss, source) => {
    switch (miss.kind) {
      case 'ingredient':
        return noIngredient(miss);
      case 'package':
        return noPackage(request, miss, source);
      case 'imports':
        return explanation(
          `"imports" in ${MANIFEST} maps it to no file`,
          undefined,
          'Correct the name, or the map.',
        );
      case 'subpath':
        return explanation(
          `the package "${miss.name}" offers no such file`,
          nearestFile(request, miss.base),
          'Correct the path.',
        );
      case 'file':
        return explanation(
          'there is no such file',
          nearestFile(request, miss.base),
          'Create it, or correct the path.',
        );
    }
  };
}

function explanation(cause: string, meant: string | undefined, mend: string): Explanation {
  return { text: `${cause}. ${meant ? `Did you mean "${meant}"?` : mend}`, isNearMiss: !!meant };
}

/** `request`, with its last name swapped for the nearest in that folder. */
export function nearestFile(request: string, base: string): string | undefined {
  const wanted = path.basename(base);
  const names = entriesIn(path.dirname(base))
    .map(({ name }) => (path.extname(wanted) ? name : path.parse(name).name.replace(/^_/, '')))
    .filter((name) => name !== wanted);
  const nearest = request.endsWith(wanted) ? nearestName(wanted, names) : undefined;
  return nearest && request.slice(0, -wanted.length) + nearest;
}
