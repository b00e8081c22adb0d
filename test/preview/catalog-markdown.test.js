const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { parseArticle } = require('../../dist/preview/catalog/article');
const { builtCatalog, captured, serveCatalog, textOf } = require('../support/catalog');
const { link, tree, write } = require('../support/tree');

/** Returns a function that renders Markdown as a docs page. */
async function rendering(t) {
  const { pantry, main } = await serveCatalog(t, { a: {} });
  return (markdown) => {
    write(pantry.path, { 'a/ingredient.md': markdown });
    return main('/a/docs');
  };
}

test("headings have GitHub's ids, and kebab-case ids too", async (t) => {
  const headings = ['A11y', 'IconButton', 'Use', 'Use', 'The `label` key?', 'Größe', '使い方'];
  const html = await (await rendering(t))(['# Top', ...headings].join('\n\n## '));
  assert.deepEqual(captured(html, /<h[12] id="(.*?)"/g), [
    'top',
    'a11y',
    'iconbutton',
    'use',
    'use-1',
    'the-label-key',
    'größe',
    '使い方',
  ]);
  assert.deepEqual(captured(html, /<h2[^>]*><span id="(.*?)"/g), [
    'a-11-y',
    'icon-button',
    'grosse',
  ]);
});

test('a section heading is not the title, and a horizontal rule is not front matter', async (t) => {
  const render = await rendering(t);
  const sectioned = await render('Prose.\n\n## Usage\n\n#### Deep');
  assert.deepEqual(captured(sectioned, /(<h[1-3].*)/g).slice(0, 3), ['a', 'Usage', 'Deep']);
  assert.match(sectioned, /<h3 id="deep"/);
  const ruled = await render('---\n\nAfter a rule.');
  assert.match(ruled, /<hr>\s*<p>After a rule\.<\/p>/);
  assert.doesNotMatch(ruled, /front matter/);
});

test('Markdown is shown as on GitHub', async (t) => {
  const render = await rendering(t);
  const cases = {
    'Press <kbd>Tab</kbd>.': '<kbd>Tab</kbd>',
    '| a |\n|-|\n| b<br>c |': '<td>b<br>c</td>',
    '<details open>\n<summary>More</summary>\n\n*Text*\n\n</details>':
      /<details open="">\s*<summary>More<\/summary>\s*<p><em>Text<\/em><\/p>\s*<\/details>/,
    '- [x] Done\n- [ ] Not': /checked disabled>Done<[^]*"To do" disabled>Not</,
    '> [!NOTE]\n> Mind.': /callout-note"><p class="callout-title">Note<\/p>\s*<p>Mind\.</,
    '> [!tip]  \n> Mind.': /Tip<\/p>\s*<p>Mind\.</,
    '> [!NOPE]\n> Mind.': /<blockquote>\s*<p>\[!NOPE\]/,
    'See https://x.test/a_b.': '<a href="https://x.test/a_b">https://x.test/a_b</a>.',
    'See www.x.test or index.md': '<a href="http://www.x.test">www.x.test</a> or index.md',
    '~~Gone~~ now': '<s>Gone</s>',
    'Text[^1]\n\n[^1]: Note': /href="#fn1"[^]*<li id="fn1"/,
    '<p align="center" class="x" style="top:0">A</p>': '<p align="center">A</p>',
    '```ts\nlet a;\n```': '<span class="hljs-keyword">let</span>',
    '```nope\n<b>\n```': '<code>&lt;b&gt;</code>',
    '<p title="first" title="second">A</p>': '<p title="first">A</p>',
    '<div>\n<me@x.test> <!doctype x> <b': '&lt;me@x.test&gt; &lt;!doctype x&gt; &lt;b',
    '<div><iframe><b>A</b></div>': '&lt;iframe&gt;<b>A</b></div>',
    '> <div>\n\nAfter': /<div>\s*<\/div><\/blockquote>/,
  };
  for (const [markdown, expected] of Object.entries(cases)) {
    const html = await render(markdown);
    if (typeof expected === 'string') assert.ok(html.includes(expected), `${markdown}\n${html}`);
    else assert.match(html, expected);
  }
});

test('scripts, handlers and unknown tags stay text', async (t) => {
  const render = await rendering(t);
  for (const written of [
    '<script>alert(1)</script>',
    '<style>b { top: 0 }</style>',
    '<iframe src="x"></iframe>',
    '<my-button size="s">Go</my-button>',
    '<b onclick="go()">Go</b>',
    '<a href="javascript:go()">Go</a>',
    '<a href="java&#115;cript:go()">Go</a>',
    '</div></main>',
    '<select>',
    '<div>',
  ]) {
    const html = await render(`Write ${written} here.`);
    assert.ok(textOf(html).includes(`Write ${written} here.`), html);
  }
});

test('whatever tags the docs write, the page stays balanced and runs none of their code', () => {
  const parts = [
    ...['<div>', '</div>', '<details>', '</details>', '<b>', '</b>', '<b title="', '">', '<'],
    ...[
      '<script>',
      '</script>',
      '<b onclick=x>',
      '<!--',
      '-->',
      '\n',
      '\n\n',
      '> ',
      '- ',
      '*',
      'a',
    ],
  ];
  const texts = fc.array(fc.constantFrom(...parts), { maxLength: 20 });
  fc.assert(
    fc.property(texts, (written) => {
      const { intro, body } = parseArticle(written.join(''), 'ingredient.md');
      const html = [...intro, ...body].map((each) => each.call?.() ?? each).join('');
      const tags = html.replace(/"[^"<>]*"/g, '').match(/<[^>]*>/g) ?? [];
      assert.ok(!tags.some((tag) => /script|onclick|<!/.test(tag)), html);
      const open = [];
      for (const [, slash, name] of tags.map((tag) => /<(\/?)(\w+)/.exec(tag))) {
        if (slash) assert.equal(open.pop(), name, html);
        else if (!['hr', 'br'].includes(name)) open.push(name);
      }
      assert.deepEqual(open, [], html);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test('the images that docs show are published, and no others', async (t) => {
  const outside = tree({ 'secret.png': 'secret' });
  const shown = ['./parts.svg', '<my shots/b %231.png>', '/art/logo.png'];
  const refused = [
    '.hidden.png',
    'notes.txt',
    'linked.png',
    '../../up.png',
    'https://x.test/a.png',
  ];
  const { pantry, ask, main } = await serveCatalog(
    t,
    {
      a: {
        'ingredient.md': [...shown, ...refused].map((url, at) => `![alt${at}](${url})`).join('\n'),
        'parts.svg': 'parts',
        'my shots/b #1.png': 'shot',
        'unused.png': 'secret',
        '.hidden.png': 'secret',
        'notes.txt': 'secret',
        'linked.png': link(`${outside}/secret.png`),
      },
    },
    { 'art/logo.png': 'logo', '../up.png': 'secret', 'README.md': '<img src="art/logo.png">' },
  );
  const sources = (html) => captured(html, /<img src="\.+\/(.*?)"/g);
  const html = await main('/a/docs');
  const bodies = [...sources(html), ...sources(await main('/'))].map(
    async (url) => (await ask(`/${url}`)).body,
  );
  assert.deepEqual(await Promise.all(bodies), ['parts', 'shot', 'logo', 'logo']);
  assert.match(textOf(html), /alt3\nalt4\nalt5\nalt6\nalt7/);
  assert.equal((await ask('/@roux/pictures/a/unused.png?in=a')).status, 404);

  const { names, read } = await builtCatalog(pantry);
  assert.deepEqual(sources(read('a/docs.html')).map(decodeURIComponent).map(read), [
    'parts',
    'shot',
    'logo',
  ]);
  assert.ok(!names.map(read).includes('secret'));
});

test('a link goes to the page of the file that it names', async (t) => {
  const links = {
    '../b/ingredient.md#use': '../b/docs#use',
    '../b': '../b/docs',
    '/b/': '../b/docs',
    '../README.md#start': '../#start',
    '../b/preview?variant=x': '../b/preview?variant=x',
    '../b/assets/x.pdf': '../b/assets/x.pdf',
    '#here': '#here',
  };
  const written = [...Object.keys(links), '../gone/ingredient.md', '../b/model.js'];
  const { main } = await serveCatalog(t, {
    a: { 'ingredient.md': written.map((url) => `[x](${url})`).join(' ') },
    b: { 'model.js': 'module.exports = { variants: { x: {} } }', 'assets/x.pdf': '' },
  });
  assert.deepEqual(captured(await main('/a/docs'), /href="(.*?)"/g), Object.values(links));
});

test('docs over the size limit give an error with the file name, and other pages still work', async (t) => {
  const { pantry, ask, main } = await serveCatalog(t, {
    a: { 'ingredient.md': '- a\n'.repeat(2_500_000) },
    b: {},
  });
  const refusal = /ingredient\.md is too large to parse: the limit is 5 MB/;
  const { status, body } = await ask('/a/docs');
  assert.equal(status, 500);
  assert.match(body, refusal);
  assert.match(await main('/'), refusal);
  assert.match(await main('/b/docs'), /The b ingredient/);
  await assert.rejects(builtCatalog(pantry), refusal);
});
