// `roux adopt` on Fractal projects, and the `fractal` example format. properties.test.js has the
// conventions that most projects use.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { buildGraph } = require('roux/graph');
const { adopted, existing, fractalConfig } = require('../support/adopt');
const { browserTest, styleOf } = require('../support/browser');
const { builtCatalog, captured, HOSTS } = require('../support/catalog');
const { assertSameVariants, renderWithFractal } = require('../support/fractal');
const { library: pantry } = require('../support/languages');
const { output } = require('../support/run');
const { get, servePreview } = require('../support/serve');
const { snapshot } = require('../support/snapshot');
const { link, under, write } = require('../support/tree');

const project = (files, ...settings) => ({
  ...fractalConfig(...settings),
  ...under('components', files),
});

const NUNJUCKS = (options = '{}') => [
  `fractal.components.engine(require('@frctl/nunjucks')(${options}));`,
  "fractal.components.set('ext', '.njk');",
];

describe("the HTML is Fractal's", () => {
  const CASES = {
    'configurations that are modules, and move': project({
      'data.js': 'exports.words = ["a", "b"];',
      'atoms/tag.hbs': '{{word}} {{late}}',
      'atoms/tag.config.js': `const { words } = require('../data');
        module.exports = () => ({
          context: { late: Promise.resolve('late') },
          variants: words.map((word) => ({ name: word, context: { word } })),
        });`,
      'card/card.hbs': '{{render "@tag--b"}} {{count}}',
      'card/card.config.js': `const tag = require('../atoms/tag.config');
        module.exports = Promise.resolve({ context: { count: tag().variants.length } });`,
    }),
    'a prefix, a name, HTML in a context, and a default with its own view': project({
      'forms/forms.config.yml': 'prefix: form',
      'forms/field/field.hbs': 'unused',
      'forms/field/field--text.hbs': '<input>{{text}}',
      'forms/field/field.config.yml':
        'name: Text Box\nvariants:\n  - { name: default, view: field--text.hbs, context: { text: "\\\\@me" } }',
      'page/page.hbs': '{{{html}}} {{> @form-text-box}} {{unknown}}',
      'page/config.yml': 'context: { html: "@@form-text-box", unknown: "@nobody" }',
    }),
    'a partial by its path, loose YAML, and the forms of path': project(
      {
        'atoms/tag.hbs': '<b>{{text}}</b>',
        'atoms/tag/notes.txt': 'A folder has its name.',
        'card.hbs': `{{> atoms/tag.hbs}} {{path url}} a {{~path '/b'~}} c {{path (lookup . 'url')}}
        {{#each rows}}{{path '/{{ _config.project.title }}/{{ id }}'}}{{/each}} {{> @tag text=(path url)}}`,
        'card.config.yml': 'context:\n  url: /a\n  rows: [{ id: 1 }]\n  text: "two\nlines"',
      },
      "fractal.set('project.title', 'Kit');",
    ),
    'undefined values, and a conditional handle': project(
      {
        'tag.njk': '[{{ label }} {{ look.size }}]',
        'tag.config.js': `module.exports = { context: { label: 'Tag', look: { size: 1 } }, variants: [
          { name: 'large', context: { label: undefined, look: { size: 2 } } }] };`,
        'card.njk': `{% render '@tag', { label: absent, look: { size: absent } }, true %}
          {% for big in [true, false] %}{% render '@tag--large' if big else '@tag' %}{% endfor %}`,
      },
      ...NUNJUCKS(),
    ),
    'settings through a variable, and configurations that are built in steps': project(
      {
        'icon.svg': '<svg/>',
        'a.hbs': '{{site}} {{{icon}}} {{_config.project.title}}',
        'a.config.js': `const config = { context: {} };
          config.name = 'alpha';
          config.context.icon = require('fs').readFileSync(\`\${__dirname}/icon.svg\`, 'utf8');
          module.exports = config;`,
        '01-b/b.hbs': '{{render "@alpha"}} {{ignored}}',
        '01-b/01-b.config.js': 'module.exports = { context: { ignored: 1 } };',
      },
      "const parts = fractal.components; parts.set('default.context', { site: 'S' });",
    ),
    'Nunjucks with extends, macros and its own paths': {
      'shared/rule.njk': '<hr>{% include "@tag" %}',
      ...project(
        {
          'tag.njk': '{{ "<b>" }}',
          '_base.njk': '[{% block body %}{% endblock %}]',
          '_macros.njk': '{% macro em(x) %}<em>{{ x }}</em>{% endmacro %}',
          'page/page.njk': `{% extends "@base" %}{% block body %}{% from "@macros" import em %}
            {{ em(1) }}{% include "rule.njk" %}{% render "@tag", {}, merge=true %}{% endblock %}`,
        },
        ...NUNJUCKS("{ paths: ['shared'], env: { autoescape: false } }"),
      ),
    },
  };
  for (const [title, files] of Object.entries(CASES)) {
    test(title, async () => {
      const library = existing(files);
      const [expected] = renderWithFractal(path.join(library.path, 'fractal.config.js'));
      assert.equal((await library.run('adopt')).status, 0);
      assertSameVariants(await library.render(), expected, 'ui');
      assert.equal((await library.run('check')).status, 0);
      const once = snapshot(library.path);
      await library.run('adopt');
      assert.deepEqual(snapshot(library.path), once);
    });
  }
});

const SITE = {
  'public/css/main.css': 'b { order: 1; }',
  'public/.secret': '',
  'public/out.css': link('../package.json'),
  ...project(
    {
      '_preview.hbs': `<!doctype html><link rel="stylesheet" href="{{path '/static/css/main.css'}}">
        {{#each _target.resources.assets}}{{#if isCSS}}
        <link rel="stylesheet" href="{{path '/components/raw/{{ _target.baseHandle }}/{{ base }}'}}">
        {{/if}}{{/each}}<main>{{{yield}}}</main>`,
      '_dark.hbs': '<aside>{{{yield}}}</aside>',
      '01-atoms/atoms.config.yml': 'status: wip\ncontext: { text: Group }',
      '01-atoms/02-tag/tag.hbs': '<b>{{text}}</b>',
      '01-atoms/02-tag/demo.css': 'b { opacity: 0.5; }',
      '01-atoms/02-tag/README.md': 'A label.',
      '01-atoms/02-tag/tag--loud.hbs': '<b>{{text}}!</b>',
      '01-atoms/02-tag/tag.config.yml': `title: '&lt;b&gt; Tag'
variants:
  - { name: on-dark, label: On a dark page, preview: '@dark', notes: For footers. }
  - { name: secret, hidden: true }`,
      '01-atoms/zebra.hbs': '{{tag.text}}',
      '01-atoms/zebra.config.json': { order: 1, status: 'ready', notes: 'Stripes.' },
      'card/card.hbs': '{{tag.text}}',
      'card/card.config.yml': 'context: { tag: "@tag--loud" }',
    },
    "fractal.web.set('static.path', __dirname + '/public');",
    "fractal.web.set('static.mount', 'static');",
  ),
};

describe('the catalog', () => {
  test('it has the titles, statuses, order, notes and labels, and hides what Fractal hides', async () => {
    const { read, names } = await builtCatalog(await adopted(SITE));
    assert.deepEqual(captured(read('index.html'), /<li>(.*?)<\/li>/g), [
      'Card card ',
      'Zebra ready atoms/zebra Stripes.',
      '<b> Tag wip atoms/tag A label.',
    ]);
    const docs = read('01-atoms/02-tag/docs.html');
    assert.deepEqual(captured(docs, /data-variant=.*?>(.*?)</g), [
      'Default',
      'On a dark page',
      'Loud',
    ]);
    assert.match(docs, /On a dark page<\/strong>: For footers\./);
    assert.equal(read('01-atoms/02-tag/variant-on-dark.html'), '<aside><b>Group</b></aside>');
    assert.deepEqual(
      names.filter((name) => name.startsWith('static/')),
      ['static/css/main.css'],
    );
  });

  for (const [host, serve] of Object.entries(HOSTS)) {
    browserTest(
      `${host}: the layout loads its static files and the component's`,
      async (page, t) => {
        await page.goto((await serve(t, await adopted(SITE))).docs('01-atoms/02-tag'));
        const tag = page.frameLocator('.preview-panel iframe').locator('main b');
        await tag.waitFor();
        await page.frames()[1].waitForLoadState();
        assert.deepEqual(
          [await styleOf(tag, 'order'), await styleOf(tag, 'opacity')],
          ['1', '0.5'],
        );
        assert.deepEqual(await page.locator('nav summary').allTextContents(), ['atoms']);
      },
    );
  }

  test('a URL that is shown as text is not made relative', async () => {
    const url = '"/static/css/main.css"';
    const library = await adopted({
      ...SITE,
      'components/card/card.hbs': `<a href=${url}>${url}</a>`,
    });
    assert.match(
      (await builtCatalog(library)).read('card/preview.html'),
      /<a href="\.\.\/static\/css\/main\.css">"\/static/,
    );
  });

  test('the server has no dotfile or linked file of a static folder', async (t) => {
    const url = await servePreview(t, await adopted(SITE));
    const paths = ['css/main.css', '.secret', 'out.css', '../package.json', 'css'];
    const replies = await Promise.all(paths.map((each) => get(url, `/static/${each}`)));
    assert.deepEqual(
      replies.map(({ status }) => status),
      [200, 404, 404, 404, 404],
    );
  });

  test('a live preview follows the edits of what it inherits and refers to', async (t) => {
    const library = await adopted(SITE);
    const url = await servePreview(t, library);
    const main = async (route) => /<main>(.*?)<\/main>/.exec((await get(url, route)).body)?.[1];
    assert.equal(await main('/card/preview'), 'Group');
    write(library.path, { 'components/01-atoms/atoms.config.yml': 'context: { text: Edited }' });
    assert.equal(await main('/card/preview'), 'Edited');
    assert.equal(await main('/card/preview?variant=new'), undefined);
    write(library.path, { 'components/card/card--new.hbs': 'New' });
    assert.equal(await main('/card/preview?variant=new'), 'New');
  });
});

describe('the other commands', () => {
  test('a configuration or a layout affects the ingredients that use it', async () => {
    const library = await adopted(SITE);
    const graph = await buildGraph(library.pantry());
    const affectedBy = (file) => graph.affectedBy([path.join(library.path, 'components', file)]);
    assert.deepEqual(affectedBy('01-atoms/02-tag/tag.config.yml'), [
      'ui/01-atoms/02-tag',
      'ui/card',
    ]);
    assert.equal(affectedBy('01-atoms/atoms.config.yml').length, 3);
    assert.deepEqual(affectedBy('_dark/_dark.hbs'), ['ui/01-atoms/02-tag', 'ui/_dark']);
  });

  test('move renames variant views and handles, and warns of a context that changes', async () => {
    const library = await adopted(SITE);
    assert.doesNotMatch(
      (await library.run('move', '01-atoms/02-tag', '01-atoms/chip')).stderr,
      /inherits/,
    );
    const html = await library.html();
    assert.deepEqual([html['01-atoms/chip:loud'], html.card], ['<b>Group!</b>', 'Group']);
    const { stderr } = await library.run('move', '01-atoms/chip', 'chip');
    assert.match(stderr, /atoms\.config\.yml:1:1 +What is moved inherits this/);
  });

  test('a hidden ingredient needs no docs', async () => {
    assert.deepEqual(await (await adopted(SITE)).problems(), [
      'warning empty-docs components/card/ingredient.md:1',
    ]);
  });

  test('a new ingredient has only its model, and files that are named after it', async () => {
    const library = await adopted({ ...SITE, 'components/01-atoms/02-tag/tag.scss': '' });
    assert.deepEqual(library.declarations().entryPoints.sass, ['{name}.scss', 'tag.scss']);
    await library.run('new', 'zed');
    const results = (await library.render()).filter((it) => it.ingredientPath === 'ui/zed');
    assert.deepEqual(
      results.map(({ html }) => html),
      ['<div class="zed">Zed</div>\n'],
    );
  });

  test('the format works by declaration alone, and a broken configuration is named', async () => {
    const ui = pantry(
      { examples: { fractal: 'demo.yml' } },
      {
        a: { 'index.hbs': '{{x}}', 'demo.yml': 'context: { x: 1 }' },
        b: { 'index.hbs': '', 'config.yml': 'context:\n  a: [' },
        c: { 'index.hbs': '', 'config.yml': 'context: { a: "@c--v" }\nvariants: [{ name: v }]' },
      },
    );
    const [a, , b, , c] = await ui.render();
    assert.equal(a.html, '1');
    assert.match(b.error, /config\.yml:3:1: It is not valid YAML/);
    assert.match(c.error, /refer to each other: @c--default → @c--v → @c--v/);
    assert.deepEqual(await ui.problems(), ['error syntax b/config.yml:3']);
  });
});

describe('the report', () => {
  test('it names what is not carried over, and its lines make the rest render', async () => {
    const library = await adopted(
      project(
        {
          '01-tag/tag.hbs': 'tag',
          'a/a.hbs': '{{shout "a"}}',
          'b/b.hbs': '\n{{render (at "tag")}}{{> (at "tag")}}',
          'c/c.hbs': '{{#if no}}{{view "@tag"}}{{> @tog}}{{/if}}',
        },
        "const hbs = require('@frctl/handlebars')({ helpers: { shout() {}, at: require('x') } });",
      ),
    );
    for (const line of [
      /2 of 4 variants render/,
      /Code registers helpers \(shout, at\).*\n +"helpers": .*\n.*\n.*fractal\.config\.js:4:13/,
      /This name is computed.*\n.*\n.*b\.hbs:2:\d+, .*b\.hbs:2:\d+\n/,
      /roux has nothing like Fractal's "view".*\n.*c\.hbs:1:11/,
      /No component has the handle "@tog".*\n.*c\.hbs:1:26/,
    ])
      assert.match(library.report, line);

    const lines = library.report.match(/^ +"(helpers|aliases)": .*/gm);
    write(library.path, {
      'package.json': {
        name: 'ui',
        roux: { ...library.declarations(), ...JSON.parse(`{${lines}}`) },
      },
      'roux-helpers.cjs': 'exports.shout = (x) => x + "!"; exports.at = (x) => "@" + x;',
    });
    const { a, b } = await library.html();
    assert.deepEqual([a, b], ['a!', 'tagtag']);
  });

  test('--dry-run runs no code, and its diff makes the same change', async () => {
    const mark = 'require("fs").writeFileSync(process.env.ROUX_TEST_MARK, "");';
    const files = project(
      {
        'a.hbs': '{{> @b}}\r\n',
        'b.hbs': '',
        'b.config.js': `${mark}\nmodule.exports = { title: 'B!' };`,
      },
      mark,
    );
    const library = existing(files);
    process.env.ROUX_TEST_MARK = path.join(library.path, '../mark');
    const { stdout } = await library.run('adopt', '--dry-run');
    assert.ok(!fs.existsSync(process.env.ROUX_TEST_MARK));
    output('git', ['apply', '--whitespace=nowarn'], { cwd: library.path, input: stdout });
    assert.deepEqual(snapshot(library.path), snapshot((await adopted(files)).path));
    assert.ok(fs.existsSync(process.env.ROUX_TEST_MARK));
    assert.match(library.read('components/b/ingredient.md'), /title: "B!"/);
  });

  test("a project's own path helper is kept, also once it has moved to the pantry", async () => {
    const setting = "require('@frctl/handlebars')({ helpers: { path: (x) => `/cdn${x}` } });";
    const library = await adopted(project({ 'a/a.hbs': '{{path "/a"}}' }, setting));
    fs.rmSync(path.join(library.path, 'fractal.config.js'));
    write(library.path, {
      'package.json': { name: 'ui', roux: { ...library.declarations(), helpers: './helpers.js' } },
      'helpers.js': 'exports.path = (x) => `/cdn${x}`;',
    });
    assert.match((await library.run('adopt')).stdout, /nothing is changed/);
    assert.equal((await library.html()).a, '/cdn/a');
  });

  test('a project is recognised without the file that sets it up', async () => {
    const library = await adopted(
      under('patterns', {
        'a/a.html': '{% include "@b" %}',
        'a/a.config.json': { context: { x: 1 } },
        'b.html': '{{ x }}',
      }),
    );
    assert.equal((await library.html()).a, '1');
  });
});

describe('it stops, and changes nothing', () => {
  const CASES = {
    'two components with one handle': [
      project({ 'atoms/tag.hbs': '', 'forms/01-tag/tag.hbs': '' }),
      /same handle[^]*@tag: components\/atoms\/tag\.hbs, components\/forms\/01-tag\/tag\.hbs/,
    ],
    'a broken configuration': [
      project({ 'a.hbs': '', 'a.config.json': '{\n"a" 1}' }),
      /a\.config\.json:2:5: It is not valid JSON/,
    ],
    'a broken view': [
      project({ 'a.hbs': '{{#if a}}' }),
      /a\.hbs:1:\d+: The block .* is not closed/,
    ],
    'a name with a space': [
      project({ 'Base Parts/a.hbs': '' }),
      /Rename.*\n {2}components\/Base Parts\n/,
    ],
    'another engine': [
      project({ 'a.twig': '' }, "fractal.components.engine(require('@frctl/twig'));"),
      /Fractal with twig is not supported/,
    ],
    'another separator': [
      project({ 'a.hbs': '' }, "fractal.components.set('splitter', '~');"),
      /"components\.splitter" is not supported/,
    ],
  };
  for (const [title, [files, message]] of Object.entries(CASES)) {
    test(title, async () => {
      const library = existing(files);
      const before = snapshot(library.path);
      const { status, stderr } = await library.run('adopt');
      assert.match(stderr, message);
      assert.deepEqual([status, snapshot(library.path)], [1, before]);
    });
  }
});
