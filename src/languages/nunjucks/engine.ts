// Renders Nunjucks for previews.

import { promisify } from 'node:util';
import type * as Nunjucks from 'nunjucks';
import { formatError } from '../../core/model/roux-error';
import { previewEngine } from '../jinja/engine';
import { dialect } from './dialect';
import { Loader } from './loader';
import { renderFunction } from './render';

/** Each template that an error passes through adds a line such as `(a.njk) [Line 1, Column 2]`. */
const LOCATION_LINE = /^\s*(Template render error: )?\(.*\)( \[Line [^\]]*\])?$/;

export const engine = previewEngine({
  dialect,
  safeFilter: 'safe',
  renderFunction,

  create(library, files, options, functions) {
    if ('tags' in options) {
      throw new Error(
        'roux reads only the standard delimiters of Nunjucks, so "tags" cannot be set.',
      );
    }
    const { Environment, Template } = library as typeof Nunjucks;
    const environment = new Environment(new Loader(files) as Nunjucks.ILoader, options);
    // Nunjucks compiles an include as it renders it, and inside a macro it then loses a syntax
    // error. So each template is compiled when it is loaded.
    const getTemplate = environment.getTemplate.bind(environment) as (...args: unknown[]) => never;
    environment.getTemplate = (name: string, ...rest: unknown[]) =>
      getTemplate(name, true, ...(typeof rest[0] === 'function' ? rest : rest.slice(1)));
    for (const [name, each] of Object.entries(functions)) environment.addGlobal(name, each);
    return {
      engine: environment,
      // With a callback, async filters work.
      render: promisify(environment.render.bind(environment)) as never,
      compile: (source) => void new Template(source, environment, '', true),
    };
  },

  macroCall: (name, hasBlock) =>
    `{% from macroFile import ${name} %}` +
    (hasBlock
      ? `{% call ${name}(params) %}{{ callBlock | safe }}{% endcall %}`
      : `{{ ${name}(params) }}`),

  causeOf(error) {
    const lines = formatError(error).split('\n');
    const start = lines.findIndex((line) => !LOCATION_LINE.test(line));
    return lines
      .slice(start)
      .join('\n')
      .replace(/^\s*(\w*Error: )?/, '');
  },
});
