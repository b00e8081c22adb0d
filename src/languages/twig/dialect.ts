import { includeResolver, type Dialect } from '../jinja/language';
import { TagReader } from '../jinja/tags';
import { SearchPaths } from '../search-paths';
import { isRelative } from '../specifier';
import type { TemplateResolver } from '../template-resolver';

const common = includeResolver('twig');

const resolver: TemplateResolver = {
  ...common,
  /** With no `base`, twig.js takes `row.twig` for `./row.twig`. A load path is such a base. */
  resolvePath(request, finder) {
    if (request.reference.kind === 'asset') return undefined;
    const searchPaths = !isRelative(request.path) && SearchPaths.of(request.importer, finder.memo);
    const isDeclared = searchPaths && searchPaths.find(request, common, finder)?.files[0];
    return isDeclared ? undefined : finder.besideImporter(request, common.candidates);
  },
};

const BLOCKS = 'apply autoescape block embed filter for if macro set spaceless with'.split(' ');

/** https://twig.symfony.com/doc/3.x/templates.html */
export const dialect: Dialect = {
  id: 'twig',
  label: 'Twig',
  resolver,
  reader: new TagReader({
    // An inline comment.
    opaque: /#[^\n]*/,
    endTags: Object.fromEntries(BLOCKS.map((name) => [name, `end${name}`])),
    withoutBody: /^\s*(set\s[^=]*=|block\s+[\w-]+\s+\S)/,
    includeTags: ['embed', 'extends', 'from', 'import', 'include', 'use'],
    includeFunctions: { block: 1, include: 0, source: 0 },
    hasInterpolation: true,
  }),
};
