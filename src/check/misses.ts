// Words for a reference that leads nowhere, with the nearest name that would lead somewhere.

import path from 'node:path';
import memoize from 'lodash/memoize';
import { declaredPackages, type PantryHome } from '../declarations/manifest';
import { findFile } from '../graph/file-requests';
import type { Link, Miss, SourceFile } from '../graph/link';
import { recallIngredientNames } from '../graph/packages';
import type { Survey } from '../graph/survey';
import { contains, entriesIn, segmentsBetween } from '../io/disk';
import { nearestName } from '../model/hints';
import { getOwn } from '../model/records';
import { ingredientHint } from '../resolution/lookup';

export function missExplainer(
  { pantry, memo }: Survey,
  home: PantryHome | undefined,
): (link: Link, miss: Miss, source: SourceFile) => string {
  const packages = [pantry.name, ...(home ? declaredPackages(home.manifest) : [])];

  const noIngredient = memoize(
    (miss: Miss & { kind: 'ingredient' }) => {
      const hint = ingredientHint(miss.pantry, miss.name, recallIngredientNames(miss.pantry, memo));
      return `the pantry "${miss.pantry.name}" has no ingredient "${miss.name}". ${hint}`;
    },
    ({ base }) => base,
  );

  function noPackage(
    { request }: Link,
    { name, base }: Miss & { kind: 'package' },
    source: SourceFile,
  ): string {
    const other = nearestName(
      name,
      packages.filter((each) => each !== name),
    );
    const meant =
      ownPartial(base, source) ??
      (getOwn(pantry.ingredients, request) && `${pantry.name}/${request}`) ??
      (source.language === 'sass' ? nearestFile(request, base) : undefined) ??
      (other && other + request.slice(name.length));
    const [cause, mend] = {
      handlebars: [
        'there is no such partial',
        'Name an ingredient of an installed pantry, or give the partial a fallback block.',
      ],
      javaScript: [`the package "${name}" is not installed`, 'Install it, or correct the name.'],
      sass: [`there is no such file, and no package "${name}"`, 'Install it, or correct the name.'],
    }[source.language!];
    return `${cause}. ${suggest(meant) ?? mend}`;
  }

  return (link, miss, source) => {
    const explanation =
      miss.kind === 'ingredient'
        ? noIngredient(miss)
        : miss.kind === 'package'
          ? noPackage(link, miss, source)
          : `there is no such file. ${suggest(nearestFile(link.request, miss.base)) ?? 'Create it, or correct the path.'}`;
    return `"${link.request}" leads nowhere: ${explanation}`;
  };
}

function suggest(name: string | undefined): string | undefined {
  return name && `Did you mean "${name}"?`;
}

/** The private path of a template that was named as if from the including one. */
function ownPartial(base: string, { language, owner }: SourceFile): string | undefined {
  if (language !== 'handlebars' || !owner || !contains(owner.folder, base)) return undefined;
  return findFile(base, language) && [owner.id, ...segmentsBetween(owner.folder, base)].join('/');
}

/** `request`, with its last name swapped for the nearest in that folder. */
function nearestFile(request: string, base: string): string | undefined {
  const wanted = path.basename(base);
  const names = entriesIn(path.dirname(base))
    .map(({ name }) => (path.extname(wanted) ? name : path.parse(name).name.replace(/^_/, '')))
    .filter((name) => name !== wanted);
  const nearest = request.endsWith(wanted) ? nearestName(wanted, names) : undefined;
  return nearest && request.slice(0, -wanted.length) + nearest;
}
