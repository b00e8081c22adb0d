// The three template languages, each with its own way to write the same things.

const assert = require('node:assert/strict');
const path = require('node:path');
const { initializeSync } = require('roux');
const { check } = require('roux/check');
const { runCli } = require('./cli');
const { tree, ingredients, under, ODD_FOLDER } = require('./tree');

const jinja = {
  include: (name) => `{% include "${name}" %}`,
  optional: (name) => `{% include "${name}" ignore missing %}`,
  asset: (name) => `{{ rouxAsset("${name}") }}`,
  /** `data` is a variable, and each option is source code. */
  render(name, data = 'null', options = {}) {
    const pairs = Object.entries(options).map((pair) => pair.join(': '));
    return `{{ rouxRender("${name}", ${data}, { ${pairs.join(', ')} }) }}`;
  },
  comment: (text) => `{# ${text} #}`,
  unclosed: '{% if label %}',
  previewed: '{% include "ingredient" %}',
  shout: '{{ label | shout }}',
  hasRelativeIncludes: true,
};

const SHOUT = `(text) => { if (!text) throw new Error('Nothing to shout'); return text.toUpperCase(); }`;

const LANGUAGES = [
  {
    id: 'handlebars',
    extension: 'hbs',
    include: (name) => `{{> "${name}"}}`,
    optional: (name) => `{{#> "${name}"}}{{/"${name}"}}`,
    asset: (name) => `{{rouxAsset "${name}"}}`,
    render(name, data = '', options = {}) {
      const pairs = Object.entries(options).map((pair) => pair.join('='));
      return `{{rouxRender "${name}" ${data} ${pairs.join(' ')}}}`;
    },
    comment: (text) => `{{!-- ${text} --}}`,
    unclosed: '{{#if label}}',
    previewed: '{{> ingredient model}}',
    shout: '{{shout label}}',
    setup: { roux: { helpers: './setup.js' }, source: `exports.shout = ${SHOUT};` },
    renderInApp(source, data, config) {
      const handlebars = require('handlebars').create();
      require('roux/handlebars').registerPartials(handlebars, source, config);
      return handlebars.compile(source)(data);
    },
  },
  {
    ...jinja,
    id: 'nunjucks',
    extension: 'njk',
    setup: {
      roux: { templates: { nunjucks: { setup: './setup.js' } } },
      source: `export default (env) => env.addFilter('shout', ${SHOUT});`,
    },
    renderInApp(source, data, config) {
      const { Environment } = require('nunjucks');
      const loader = require('roux/nunjucks').rouxLoader(config);
      return new Environment([loader]).renderString(source, data);
    },
  },
  {
    ...jinja,
    id: 'twig',
    extension: 'twig',
    setup: {
      roux: { templates: { twig: { setup: './setup.js' } } },
      source: `module.exports = (Twig) => Twig.extendFilter('shout', ${SHOUT});`,
    },
    renderInApp(source, data, config) {
      const Twig = require('twig').factory();
      require('roux/twig').registerTwig(Twig, config);
      return String(Twig.twig({ data: source, rethrow: true }).render({ ...data }));
    },
  },
];

/** The pantry `ui` in an oddly named folder, and the commands that tests run on it. */
function library(roux, byName, otherFiles = {}) {
  const files = { 'package.json': { name: 'ui', roux }, ...ingredients(byName), ...otherFiles };
  return pantryAt(path.join(tree(under(ODD_FOLDER, files)), ODD_FOLDER));
}

function pantryAt(folder) {
  const pantry = () => initializeSync({ name: 'ui', path: folder });
  const run = (...args) => runCli(folder, ...args);
  const render = async (...args) => JSON.parse((await run('render', '--json', ...args)).stdout);
  return {
    name: 'ui',
    path: folder,
    pantry,
    run,
    render,
    /** The HTML of every variant, by `name` or `name:variant`. None may fail. */
    async html() {
      const results = await render();
      assert.deepEqual(
        results.filter(({ error }) => error),
        [],
      );
      const keyOf = ({ ingredientPath, variant }) =>
        ingredientPath.slice('ui/'.length) + (variant === null ? '' : `:${variant}`);
      return Object.fromEntries(results.map((each) => [keyOf(each), each.html.trim()]));
    },
    /** Each as `severity rule file:line`. */
    async problems() {
      return (await check(pantry())).map(
        ({ severity, rule, file, line }) =>
          `${severity} ${rule} ${path.relative(folder, file)}:${line}`,
      );
    },
  };
}

module.exports = { LANGUAGES, library, pantryAt };
