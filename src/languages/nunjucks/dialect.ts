import { includeResolver, type Dialect } from '../jinja/language';
import { TagReader } from '../jinja/tags';

/** https://mozilla.github.io/nunjucks/templating.html */
export const dialect: Dialect = {
  id: 'nunjucks',
  label: 'Nunjucks',
  resolver: includeResolver('nunjucks'),
  reader: new TagReader({
    // A regular expression, as in `r/^it's/`.
    opaque: /(?<![\w.])r\/(?:\\.|[^/\\\n])*\//,
    endTags: {
      asyncAll: 'endall',
      asyncEach: 'endeach',
      block: 'endblock',
      call: 'endcall',
      filter: 'endfilter',
      for: 'endfor',
      if: 'endif',
      ifAsync: 'endif',
      macro: 'endmacro',
      set: 'endset',
      switch: 'endswitch',
    },
    withoutBody: /^\s*set\s[^=]*=/,
    includeTags: ['extends', 'from', 'import', 'include'],
    includeFunctions: {},
    hasInterpolation: false,
  }),
};
