const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const fc = require('fast-check');
const { initialize } = require('roux');
const { readDocs, createSearch } = require('roux/docs');
const { roux } = require('../support/cli');
const encodings = require('../support/encodings');
const { pantryOf, fixture } = require('../support/pantry');

const documented = (byName) =>
  pantryOf(
    Object.fromEntries(
      Object.entries(byName).map(([name, text]) => [name, { 'ingredient.md': text }]),
    ),
  );
const docsOf = async (text) =>
  readDocs((await documented({ 'forms/field': text })).ingredients['forms/field']);

describe('readDocs', () => {
  const PROSE = 'Takes *one*\n[line](x.md) of `text` &amp; <b>more</b>.\n\nSecond.';
  const preambles = {
    'front matter': '---\ntitle: x\n\ntags: y\n---\n',
    'TOML front matter': '+++\ntitle = "x"\n+++\n\n',
    'a heading': 'Field\n=====\n',
    badges: '[![build](a.svg)](a) | [![npm][b]][c]\n\n[b]: b.svg\n[c]: c\n\n',
    'a badge in the same paragraph': '![build](a.svg)\n',
    'a comment': '<!--\nhidden\n\ntext\n-->\n',
    'a preview, code and a list': '<preview></preview>\n\n```\ncode\n```\n\n- item\n\n',
  };
  for (const [name, preamble] of Object.entries(preambles)) {
    test(`the description is the first prose after ${name}`, async () => {
      assert.equal((await docsOf(preamble + PROSE)).description, 'Takes one line of text & more.');
    });
  }

  for (const [name, encode] of Object.entries(encodings)) {
    test(`it reads ${name}`, async () => {
      const { title, description } = await docsOf(
        encode('---\na: b\n---\n# Café\n\nA “price”\nin €.\n'),
      );
      assert.deepEqual([title, description], ['Café', 'A “price” in €.']);
    });
  }

  test('an empty file has the title of its folder', async () => {
    assert.deepEqual(await docsOf(''), { title: 'field', description: '', markdown: '' });
  });

  test('front matter gives the title, and a status where it has one', async () => {
    const markdown = '---\ntitle: Text field\nstatus: Beta\norder: 1\n---\n# Field\n\nText.';
    const expected = { title: 'Text field', description: 'Text.', status: 'Beta', markdown };
    assert.deepEqual(await docsOf(markdown), expected);
  });

  test('a section heading is not the title', async () => {
    assert.equal((await docsOf('Text.\n\n## Usage')).title, 'field');
  });

  test('a file over the limit is rejected with its name', async () => {
    await assert.rejects(docsOf('- a\n'.repeat(2.5e6)), /field.ingredient\.md .* limit is 5 MB/);
  });

  test('an HTML tag that is a word of the sentence is kept', async () => {
    assert.equal((await docsOf('A styled <select>.')).description, 'A styled <select>.');
  });
});

describe('createSearch', () => {
  const searching = async (byName) => {
    const { search } = await createSearch([await documented(byName)]);
    return Object.assign(
      (query) => search(query).map((hit) => hit.ingredientPath.slice('ui/'.length)),
      { search },
    );
  };

  test('names match however they are joined, and with typos', async () => {
    const find = await searching({
      'forms/date-picker': '',
      accordion: '',
      timepicker: '',
      list: 'Sort by date.',
    });
    for (const query of [
      'datepicker',
      'date picker',
      'DatePicker',
      'date-pick',
      'picker date',
      'dtepicker',
    ]) {
      assert.deepEqual(find(query), ['forms/date-picker'], query);
    }
    assert.deepEqual(find('acordion'), ['accordion']);
    assert.deepEqual(find('lsit'), ['list']);
    assert.deepEqual(find('time picker'), ['timepicker']);
    for (const query of ['', ' - ', 'zebra', 'constructor', '__proto__'])
      assert.deepEqual(find(query), []);
  });

  test('exact comes before prefix, and prefix before fuzzy, however often a word occurs', async () => {
    const find = await searching({
      tag: 'tag '.repeat(50),
      table: 'A table. '.repeat(50),
      'tab-bar': 'tab '.repeat(50),
      tab: '',
    });
    assert.deepEqual(find('tab'), ['tab', 'tab-bar', 'table', 'tag']);
  });

  test('names weigh most, then titles, descriptions and the rest', async () => {
    const find = await searching({
      a: 'x\n\nmodal modal',
      b: 'A modal.',
      c: '# Modal',
      modal: '# Dialog',
    });
    assert.deepEqual(find('modal'), ['modal', 'c', 'b', 'a']);
    assert.equal(find.search('modal', { limit: 2 }).length, 2);
    assert.throws(() => find.search('modal', { limit: -1 }), /`options.limit`/);
  });

  test('words are found as typed plainly, at their positions in the text as written', async () => {
    const text = '😀 Cre\u0300me brûlée, navi\u200Bgation, hy\u00ADphen, Straße, ﬁlter, 日付選択';
    const { search } = await searching({ a: text });
    const expected = {
      creme: 'Cre\u0300me',
      brulee: 'brûlée',
      navigation: 'navi\u200Bgation',
      hyphen: 'hy\u00ADphen',
      strasse: 'Straße',
      filter: 'ﬁlter',
      日付: '日付',
    };
    for (const [query, written] of Object.entries(expected)) {
      const shown = search(query)[0].matches.map(({ field, start, end }) => [
        field,
        text.slice(start, end),
      ]);
      assert.deepEqual(shown, [
        ['description', written],
        ['markdown', written],
      ]);
    }
  });

  test('in a script without spaces, a word is found inside a sentence, and its letters are not', async () => {
    const texts = {
      card: 'テキストをカードに表示します。日付を選択',
      toggle: 'これはﾄｸﾞﾙボタンです。Use it.',
      chinese: '这是一个日期选择器组件',
      thai: 'ใช้ปุ่ม\u200Bกดนี้เพื่อบันทึกข้อมูล',
      lao: 'ໃຊ້ປຸ່ມນີ້ເພື່ອບັນທຶກ',
      khmer: 'ប្រើប៊ូតុងនេះដើម្បីរក្សាទុក',
      burmese: 'ဤခလုတ်ကိုအသုံးပြုပါ',
      tibetan: 'མཐེབ་གནོན་འདི་བེད་སྤྱོད།',
    };
    const find = await searching(texts);
    const expected = [
      ['カード', 'card'],
      ['日付選択', 'card', '日付', '選択'],
      ['トグル use', 'toggle', 'ﾄｸﾞﾙ', 'Use'],
      ['选择', 'chinese'],
      ['器', 'chinese'],
      ['บันทึก', 'thai'],
      ['ปุ่มกด', 'thai', 'ปุ่ม', 'กด'],
      ['ປຸ່ມ', 'lao'],
      ['ប៊ូតុង', 'khmer'],
      ['ခလုတ်', 'burmese'],
      ['གནོན', 'tibetan'],
    ];
    for (const [query, name, ...written] of expected) {
      assert.deepEqual(find(query), [name], query);
      const shown = find
        .search(query)[0]
        .matches.filter(({ field }) => field === 'markdown')
        .map(({ start, end }) => texts[name].slice(start, end));
      assert.deepEqual(shown, written.length > 0 ? written : [query]);
    }
    for (const query of ['トースト', 'カート', 'カード use', '期日', 'ปุ่มลบ'])
      assert.deepEqual(find(query), [], query);
  });

  test('a query has a limit, but a word has no limit', async () => {
    const find = await searching({ a: `${'x'.repeat(1e5)} end` });
    assert.deepEqual([find('x'.repeat(1000)), find('end')], [['a'], ['a']]);
    assert.throws(() => find('x'.repeat(1e5)), /the limit is 1,000 characters/);
  });

  test('any word of any text is found, and is inside a match', async () => {
    const word = fc.string({ unit: fc.constantFrom(...'abcXYéÖж7'), minLength: 1, maxLength: 8 });
    const property = fc.asyncProperty(
      fc.array(word, { minLength: 1 }),
      fc.constantFrom(' ', '-', '\r\n', '. '),
      async (words, gap) => {
        const text = words.join(gap);
        const [{ matches }] = (await searching({ _: text })).search(words.at(-1));
        assert.ok(matches.some(({ field, end }) => field === 'markdown' && end === text.length));
      },
    );
    await fc.assert(property, { seed: 5, numRuns: 80 });
  });

  test('it searches several pantries', async () => {
    const { search } = await createSearch(
      await Promise.all(['ui', 'shop'].map((name) => initialize(fixture(name)))),
    );
    assert.deepEqual(
      search('card', { limit: 2 }).map((hit) => hit.ingredientPath),
      ['@acme/ui/card', '@acme/shop/product'],
    );
    assert.throws(() => createSearch(['@acme/ui']), /`pantries`/);
  });
});

test('the command refuses a long query before it reads any docs', async () => {
  const { path } = await documented({ a: 'a'.repeat(6e6) });
  const { status, stderr } = roux(path, 'search', 'a'.repeat(30_000));
  assert.equal(status, 1);
  assert.match(stderr, /The query is too long: the limit is 1,000 characters/);
});

test('the commands show passages as prose, and give statuses', async () => {
  const { path } = await documented({
    a: '---\nstatus: beta\n---\nFirst.\n\n> [!TIP]\n> A **[zebra](https://x.test/okapi)** &amp; <kbd>Tab</kbd>',
    b: 'Second.\n\n| Key | Meaning |\n|-|-|\n| `zebra` | *Striped* |',
  });
  const lines = (...args) =>
    roux(path, ...args)
      .stdout.trimEnd()
      .split('\n')
      .sort();
  assert.deepEqual(lines('search', 'zebra'), ['ui/a  A zebra & Tab', 'ui/b  zebra · Striped']);
  assert.deepEqual(lines('search', 'okapi'), ['ui/a  First.']);
  const listed = JSON.parse(roux(path, 'list', '--json').stdout);
  assert.deepEqual([listed[0].status, 'status' in listed[1]], ['beta', false]);
});
