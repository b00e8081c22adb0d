// `rouxRender`, in every template language.

const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const nunjucks = require('nunjucks');
const { buildGraph } = require('roux/graph');
const { rouxLoader } = require('roux/nunjucks');
const { LANGUAGES, library } = require('../support/languages');
const { get, servePreview } = require('../support/serve');
const { installed, write } = require('../support/tree');

const MODEL = `export default await Promise.resolve({
  label: 'Model', look: { size: 'small', kind: 'plain' }, variants: { loud: { look: { kind: 'loud' } } },
});`;

for (const { id, extension, render, renderInApp } of LANGUAGES) {
  const index = `index.${extension}`;
  const roux = { entryPoints: { [id]: index } };
  const tag = { [index]: '<b>{{ label }}|{{ look.size }}|{{ look.kind }}</b>', 'model.js': MODEL };
  const data = { label: 'Outer', own: { look: { size: 'large' } } };
  const calling = (source, more) => ({
    [index]: source,
    'model.js': `module.exports = ${JSON.stringify(data)}`,
    ...more,
  });

  /** Each call, with its HTML in a preview and in an application. */
  const CALLS = [
    [render('ui/tag', 'own'), '|large|', '|large|'],
    [render('ui/tag', undefined, { label: '"Named"' }), 'Named||', 'Named||'],
    [render('ui/tag'), 'Model|small|plain', '||'],
    [render('ui/tag', 'absent'), 'Model|small|plain', '||'],
    [render('ui/tag', undefined, { example: '"loud"' }), 'Model|small|loud', '||'],
    [render('ui/tag', 'own', { merge: true }), 'Model|large|plain', '|large|'],
    [render('ui/tag', 'own', { merge: true, example: '"loud"' }), 'Model|large|loud', '|large|'],
    [render('ui/call2'), 'Model|small|plain', '||'],
  ];

  describe(id, () => {
    test('it passes only the data given, which an example supplies in a preview', async () => {
      const callers = CALLS.map(([source], at) => [`call${at}`, calling(source)]);
      const ui = library(roux, { tag, ...Object.fromEntries(callers) });
      const html = await ui.html();
      for (const [at, [source, inPreview, inApp]] of CALLS.entries()) {
        assert.equal(html[`call${at}`], `<b>${inPreview}</b>`, source);
        const page = render(`ui/call${at}`, 'data');
        const config = { pantries: { ui: ui.path } };
        // Nunjucks gives the function only to a pantry's templates.
        const view = id === 'nunjucks' ? `{% include "ui/call${at}" %}` : page;
        assert.equal(renderInApp(view, { ...data, data }, config), `<b>${inApp}</b>`, source);
      }
    });

    test('a fixed name is an edge, is checked, and follows a move', async () => {
      const ui = library(roux, { tag, card: calling(render('ui/tag')) });
      assert.deepEqual((await buildGraph(ui.pantry())).dependentsOf('ui/tag'), ['ui/card']);
      assert.equal((await ui.run('move', 'tag', 'atoms/chip')).status, 0);
      assert.equal((await ui.html()).card, '<b>Model|small|plain</b>');
      write(ui.path, { [`card/${index}`]: `\n${render('ui/atoms/chop')}` });
      assert.deepEqual(await ui.problems(), [`error unresolved card/${index}:2`]);
      assert.match((await ui.render('card'))[0].error, /:2:1: .*Did you mean "atoms\/chip"/);
    });

    test("it reaches the caller's private files, and another pantry's examples", async () => {
      const source = render('ui/card/part', 'own') + render('kit/tag');
      const card = calling(source, { [`part.${extension}`]: '{{ look.size }}' });
      const ui = library(roux, { card }, installed('kit', { tag }, { roux }));
      assert.equal((await ui.html()).card, 'large<b>Model|small|plain</b>');
    });

    test('an unknown example is an error with the nearest name', async () => {
      const card = calling(render('ui/tag', undefined, { example: '"lout"' }));
      const [{ error }] = await library(roux, { tag, card }).render('card');
      assert.match(error, /no variant "lout"\. Did you mean "loud"\?/);
    });

    test("a live preview follows an edit of the target's model", async (t) => {
      const ui = library(roux, { tag, card: calling(render('ui/tag')) });
      const url = await servePreview(t, ui);
      assert.match((await get(url, '/card/preview')).body, /<b>Model/);
      write(ui.path, { 'tag/model.js': 'exports.label = "Edited";' });
      assert.match((await get(url, '/card/preview')).body, /<b>Edited/);
    });
  });
}

test("Nunjucks takes keyword arguments, and an application's view can have the function", () => {
  const ui = library({ entryPoints: { nunjucks: 'a.njk' } }, { a: { 'a.njk': '<i>{{ x }}</i>' } });
  const loader = rouxLoader({ pantries: { ui: ui.path } });
  const env = new nunjucks.Environment(loader).addGlobal('rouxRender', loader.rouxRender);
  assert.equal(env.renderString('{{ rouxRender("ui/a", x="<") }}'), '<i>&lt;</i>');
  assert.throws(() => env.renderString('{{ rouxRender(absent) }}'), /takes the name of an/);
});

test('it works in a Handlebars template that a preview script imports', async (t) => {
  const ui = library(
    {},
    {
      tag: { 'index.hbs': '<b>{{a}}{{b}}{{outer}}</b>' },
      card: {
        'row.hbs': '{{rouxRender "ui/tag" own b=2}}',
        'index.js': 'exports.row = require("./row.hbs");',
      },
    },
  );
  const { body } = await get(await servePreview(t, ui), '/card/assets/index.js');
  const context = { document: { currentScript: { src: 'http://localhost/' } }, URL };
  require('node:vm').runInNewContext(body, context);
  assert.equal(context.ingredientExports.row({ outer: 0, own: { a: 1 } }), '<b>12</b>');
});
