const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const Handlebars = require('handlebars');
const { resolveSync, errors } = require('roux');
const { registerPartials, registerPantry } = require('roux/handlebars');
const { tree, write, under, installed } = require('../support/tree');

const template = (source, files) => ({ 'index.hbs': source, ...files });

function setUp(byName, files) {
  const from = tree({
    ...installed('ui', { button: template('<b>{{label}}</b>'), ...byName }),
    ...files,
  });
  const handlebars = Handlebars.create();
  const render = (source, context = { label: 'x' }) => {
    registerPartials(handlebars, source, { from });
    return handlebars.compile(source)(context);
  };
  return { from, handlebars, render, ui: path.join(from, 'node_modules/ui') };
}

for (const source of [
  '{{> ui/button}}',
  ' {{~> ui/button label="x"~}} ',
  '{{> "ui/button"}}',
  "{{>'ui/button' this}}",
  '{{> [ui/button]}}',
  '{{#if no}}{{else if label}}{{> ui/button}}{{/if}}',
  '{{#> ui/button}}unused{{/ui/button}}',
  '{{#> not/there}}{{> ui/button}}{{/not/there}}',
  '{{#*inline "row"}}{{> ui/button}}{{/inline}}{{> row}}',
  '{{!-- {{> ui/button/secret}} --}}{{> ui/button}}',
]) {
  test(source, () => assert.equal(setUp().render(source), '<b>x</b>'));
}

test('a layout gets its block, and the inline partials of its caller', () => {
  const { render } = setUp({ layout: template('{{> head}}|{{> @partial-block}}') });
  assert.equal(
    render('{{#> ui/layout}}{{#*inline "head"}}H{{/inline}}{{> ui/button}}{{/ui/layout}}'),
    'H|<b>x</b>',
  );
});

test('a private partial is its own file, without a byte-order mark; each file is read once', () => {
  const { handlebars, render, from, ui } = setUp({
    tree: template('\uFEFF{{> ui/tree/node}}', {
      'node.hbs': '({{#with child}}{{> ui/tree}}{{/with}})',
    }),
  });
  assert.equal(render('{{> ui/tree}}', { child: { child: false } }), '(())');
  const files = registerPartials(handlebars, '{{> ui/tree}}{{> ui/tree/index.hbs}}', { from });
  assert.deepEqual(files, [path.join(ui, 'tree/index.hbs'), path.join(ui, 'tree/node.hbs')]);
});

test("the application's partials stay, and are followed", () => {
  const { handlebars, render, ui } = setUp({ card: template('card') });
  handlebars.registerPartial({ header: '{{> ui/button}}', 'ui/card': 'mine' });
  assert.equal(render('{{> header}}{{> ui/card}}'), '<b>x</b>mine');
  write(ui, { 'button/index.hbs': 'edited ' });
  assert.equal(render('{{> header}}{{> ui/card}}'), 'edited mine');
});

test('calling again picks up an edit and a deletion', () => {
  const { render, ui } = setUp();
  const source = '{{#> ui/button}}gone{{/ui/button}}';
  assert.equal(render(source), '<b>x</b>');
  write(ui, { 'button/index.hbs': 'edited' });
  assert.equal(render(source), 'edited');
  fs.rmSync(path.join(ui, 'button'), { recursive: true });
  assert.equal(render(source), 'gone');
});

test('a private or unnormalized path throws, and nothing is registered', () => {
  const { handlebars, render } = setUp(
    {
      card: template('{{> ui/card/part}}', { 'part.hbs': '' }),
      thief: template('\n  {{> ui/card/part}}'),
    },
    { 'node_modules/secret.hbs': '' },
  );
  for (const name of [
    'ui/button/../../secret',
    '"ui/button/../../secret"',
    'ui/button//index',
    'ui/button/./index',
  ]) {
    assert.throws(() => render(`{{> ui/button}}{{> ${name}}}`), errors.PrivatePathError, name);
  }
  assert.throws(
    () => render('{{> ui/card}}{{> ui/thief}}'),
    /private file[^]*Imported from .*thief.index\.hbs:2:3/,
  );
  assert.deepEqual(handlebars.partials, {});
});

test('a missing entry point and a broken partial name their location', () => {
  const { render } = setUp({ bare: {}, broken: template('\n{{#if a}}{{/each}}') });
  assert.throws(
    () => render('{{> ui/bare}}'),
    /no "handlebars" entry point\nIt has no entry points/,
  );
  assert.throws(() => render('{{> ui/broken}}'), /broken.index\.hbs:2:4: if doesn't match each/);
});

test('two versions of one partial are refused', () => {
  const kit = {
    ...installed('kit', { a: template('{{> ui/button}}') }),
    ...under('node_modules/kit', installed('ui', { button: template('old') })),
  };
  assert.throws(() => setUp({}, kit).render('{{> ui/button}}{{> kit/a}}'), /"ui\/button" is both/);
});

test('registerPantry serves private templates too, and a broken one throws only when used', () => {
  const files = { 'svg/arrow.hbs': '→', 'test/broken.hbs': '{{#if}}', 'preview.hbs': '' };
  const { handlebars, from } = setUp({ icon: template('{{> (lookup . "kind")}}', files) });
  const pantry = resolveSync('ui', { from });
  const render = (kind) => handlebars.compile('{{> ui/icon}}')({ kind });
  registerPantry(handlebars, pantry);
  assert.equal(render('ui/icon/svg/arrow'), '→');
  assert.throws(() => render('ui/icon/test/broken'), /broken\.hbs:1/);
  assert.throws(() => render('ui/icon/preview'), /could not be found/);

  write(pantry.path, { 'icon/test/broken.hbs': 'fixed' });
  registerPantry(handlebars, pantry);
  assert.equal(render('ui/icon/test/broken'), 'fixed');
});

test('registerPantry serves names chosen at run time', () => {
  const { handlebars, from } = setUp({
    card: template('{{> ui/card/part}}', { 'part.hbs': 'part' }),
    bare: {},
  });
  assert.equal(registerPantry(handlebars, resolveSync('ui', { from })).length, 3);
  assert.equal(handlebars.compile('{{> (lookup . "kind")}}')({ kind: 'ui/card' }), 'part');
  assert.throws(() => registerPantry(handlebars, 'ui'), /`pantry` must be a Pantry/);
});
