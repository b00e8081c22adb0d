// Generated Fractal projects. After `roux adopt`, every variant has the HTML that Fractal gave.

const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const fc = require('fast-check');
const yaml = require('js-yaml');
const omit = require('lodash/omit');
const { existing, fractalConfig } = require('../support/adopt');
const { builtCatalog } = require('../support/catalog');
const fractal = require('../support/fractal');
const { snapshot } = require('../support/snapshot');

const SEED = Number(process.env.SEED ?? 20);
const PROJECTS = Number(process.env.PROJECTS ?? 6);

const NAMES = ['tag', 'icon', 'button', 'date-input', 'card', 'list', 'hero', 'page'];
const GROUPS = ['', '01-atoms/', '01-atoms/forms/', '02-molecules/', '_internal/'];

const SYNTAX = {
  handlebars: {
    extensions: ['.hbs', '.html'],
    setUp: () => [],
    each: '{{#each items}}<li>{{this}}</li>{{/each}}',
    path: (url) => `{{path '${url}'}}`,
    calls: (handle, data) => [
      `{{> ${handle}}}`,
      `{{> '${handle}' label="Partial"}}`,
      `{{#> ${handle}}}block{{/${handle}}}`,
      `{{render '${handle}'}}`,
      `{{~render "${handle}" ${data}~}}`,
      `{{{render '${handle}' ${data} merge=true}}}`,
      `{{#with ${data}}}{{render '${handle}' this}}{{/with}}`,
    ],
    layout: '<html><title>{{_target.title}} {{_config.project.title}}</title>{{{yield}}}</html>',
  },
  nunjucks: {
    extensions: ['.njk', '.html'],
    setUp: (trims) => [
      `const env = { trimBlocks: ${trims}, lstripBlocks: ${trims} };`,
      "fractal.components.engine(require('@frctl/nunjucks')({ env }));",
    ],
    each: '{% for item in items %}<li>{{ item }}</li>{% endfor %}',
    path: (url) => `{{ '${url}' | path }}`,
    calls: (handle, data) => [
      `{% include "${handle}" %}`,
      `{%- include '${handle}' ignore missing -%}`,
      `{% render '${handle}' %}`,
      `{%- render "${handle}", ${data} -%}`,
      `{% render '${handle}', ${data}, true %}`,
      `{% render '${handle}', { label: '/a' | path, look: { size: 9 } }, true %}`,
      `{% for each in [1, 2] %}{% render '${handle}', { label: each } %}{% endfor %}`,
    ],
    layout:
      '<html><title>{{ _target.title }} {{ _config.project.title }}</title>{{ yield | safe }}',
  },
};

const some = (fields) => fc.record(fields, { requiredKeys: [], noNullPrototype: true });
const context = some({
  label: fc.constantFrom('Save', 'A & <b>', 'é “x”', 0),
  look: some({ size: fc.nat(3), kind: fc.constantFrom('a', 'b', null) }),
  items: fc.array(fc.nat(9), { maxLength: 3 }),
  date: fc.constant(new Date('2020-01-02')),
});
/** An earlier component, and one of its variants. */
const target = fc.record({ component: fc.nat(), variant: fc.option(fc.nat()) });
const variant = fc.record({ context, hasView: fc.boolean(), isConfigured: fc.boolean() });
const component = fc.record({
  group: fc.constantFrom(...GROUPS),
  prefix: fc.constantFrom('', '', '03-', '_'),
  isLoose: fc.boolean(),
  format: fc.constantFrom('yml', 'yaml', 'json', 'js', 'plain', 'none'),
  renames: some({ default: fc.constant('base'), handle: fc.constant(true) }),
  context,
  variants: fc.array(variant, { maxLength: 3 }),
  reference: fc.option(fc.tuple(target, fc.constantFrom('', '.label'))),
  calls: fc.array(fc.tuple(target, fc.nat(6), context), { maxLength: 3 }),
});
const project = fc.record({
  extension: fc.nat(1),
  trims: fc.boolean(),
  lineEnd: fc.constantFrom('\n', '\n', '\r\n'),
  // Fractal lets components change an object in `default.context` for each other.
  defaults: context.map((values) => omit(values, 'look')),
  groups: fc.tuple(...GROUPS.map(() => fc.option(context))),
  components: fc.tuple(...NAMES.map(() => component)),
});

function configFile(name, format, values) {
  const json = JSON.stringify(values, null, 2);
  if (format === 'js') return { [`${name}config.js`]: `module.exports = ${json};` };
  if (format === 'json') return { [`${name}config.json`]: json };
  return { [`${name}config.${format === 'plain' ? 'yml' : format}`]: yaml.dump(values) };
}

function filesOf(given, syntax) {
  const extension = syntax.extensions[given.extension];
  const files = {
    ...fractalConfig(
      ...syntax.setUp(given.trims),
      `fractal.components.set('ext', '${extension}');`,
      `fractal.components.set('default.context', ${JSON.stringify({ label: 'Default', ...given.defaults })});`,
      "fractal.set('project.title', 'Kit');",
    ),
    [`components/_preview${extension}`]: syntax.layout,
  };
  for (const [index, values] of given.groups.entries())
    if (values)
      Object.assign(files, configFile(`components/${GROUPS[index]}`, 'yml', { context: values }));

  const handles = [];
  const handleOf = ({ component, variant }) => {
    const [own, ...variants] = handles[component % handles.length];
    return variant === null ? own : variants[variant % variants.length];
  };
  for (const [index, each] of given.components.entries()) {
    const [name, hasConfig] = [NAMES[index], each.format !== 'none'];
    const renames = hasConfig ? each.renames : {};
    const calls = index === 0 ? [] : each.calls;
    const folder = `components/${each.group}${each.isLoose ? '' : `${each.prefix}${name}/`}`;
    const stem = each.isLoose ? each.prefix + name : name;
    const viewOf = (mark) =>
      [
        `<div class="${mark} {{ _self.handle }} {{ _self.label }}">{{ label }} {{ date }}`,
        `  {{ look.size }}{{ look.kind }} ${syntax.each} {{ other }} {{ other.label }}`,
        `  <a href="${syntax.path('/a.css?b=c')}">`,
        ...calls.map(
          ([to, form], at) => `  ${syntax.calls(handleOf(to), `own${index}_${at}`)[form]}`,
        ),
        '</div>\n',
      ].join(given.lineEnd);

    files[folder + stem + extension] = viewOf(name);
    const variants = each.variants
      .map((variant, at) => ({ ...variant, name: `v${at}` }))
      .filter(({ hasView, isConfigured }) => hasView || (hasConfig && isConfigured));
    for (const { name: key } of variants.filter(({ hasView }) => hasView))
      files[`${folder}${name}--${key}${extension}`] = viewOf(`${name}-${key}`);

    const [to, form] = (index > 0 && each.reference) || [];
    const values = {
      ...renames,
      ...(renames.handle && { handle: `my-${name}` }),
      context: {
        ...each.context,
        ...Object.fromEntries(calls.map(([, , data], at) => [`own${index}_${at}`, data])),
        ...(to && { other: handleOf(to) + form }),
      },
      variants: variants
        .filter(({ isConfigured }) => isConfigured)
        .map((variant) => ({ name: variant.name, context: variant.context })),
    };
    const isPlain = each.format === 'plain' && !each.isLoose;
    if (hasConfig)
      Object.assign(files, configFile(folder + (isPlain ? '' : `${name}.`), each.format, values));
    const handle = `@${values.handle ?? name}`;
    const keys = [renames.default ?? 'default', ...variants.map((variant) => variant.name)];
    handles.push([handle, ...keys.map((key) => `${handle}--${key}`)]);
  }
  return files;
}

for (const [engine, syntax] of Object.entries(SYNTAX)) {
  test(`${engine}: the variants and pages are Fractal's, and check finds no error`, async () => {
    const libraries = fc
      .sample(project, { seed: SEED, numRuns: PROJECTS })
      .map((given) => existing(filesOf(given, syntax)));
    const before = fractal.renderWithFractal(
      ...libraries.map((each) => path.join(each.path, 'fractal.config.js')),
    );
    for (const [index, library] of libraries.entries()) {
      const expected = before[index];
      const { status, printed } = await library.run('adopt');
      assert.equal(status, 0, printed);
      assert.match(printed, new RegExp(`^${expected.length} of ${expected.length} variants`, 'm'));
      fractal.assertSameVariants(await library.render(), expected, 'ui');
      assert.deepEqual(
        (await library.problems()).filter((each) => !each.includes('empty-docs')),
        [],
      );

      const once = snapshot(library.path);
      await library.run('adopt', '--dry-run').then(({ stdout }) => assert.equal(stdout, ''));
      assert.deepEqual(snapshot(library.path), once);

      if (index % 3 !== 0) continue;
      const { read } = await builtCatalog(library);
      const names = Object.keys(library.pantry().ingredients);
      for (const { view, page } of expected.filter(
        (it) => it.isDefault && !/^_preview/.test(it.view),
      )) {
        const built = read(`${fractal.ingredientOf(view, names)}/preview.html`);
        assert.equal(fractal.withoutIndentation(built), fractal.withoutIndentation(page));
      }
    }
  });
}
