const assert = require('node:assert/strict');
const http = require('node:http');
const { once } = require('node:events');
const path = require('node:path');
const { createPreview } = require('roux/preview');
const { get } = require('../support/serve');
const { tree, ingredients } = require('../support/tree');
const { race, report, heading } = require('./measure');

const CALLS = 20_000;

const label = (row) => `${row.name}: ${JSON.stringify(row.tags)}`;

module.exports = async () => {
  const folder = tree({
    'package.json': { name: 'ui' },
    'helpers.js': `exports.label = ${label};`,
    ...ingredients({
      list: {
        'index.hbs': '{{#each rows}}<p>{{label this}}</p>{{/each}}',
        'model.js': `exports.rows = Array.from({ length: ${CALLS} }, (_, n) => ({ name: 'row ' + n, tags: [n] }));`,
      },
    }),
  });
  const closers = [];
  const rendering = async (helpers) => {
    const preview = await createPreview({ name: 'ui', path: folder, helpers });
    const server = http.createServer(preview.middleware).listen(0, '127.0.0.1');
    await once(server, 'listening');
    closers.push(preview.close, () => server.close());
    return async () => {
      const { body } = await get(`http://127.0.0.1:${server.address().port}`, '/list/preview');
      assert.ok(body.includes(`<p>row ${CALLS - 1}: [${CALLS - 1}]</p>`));
    };
  };
  const contenders = {
    function: await rendering({ label }),
    module: await rendering(path.join(folder, 'helpers.js')),
  };
  const times = await race(contenders, 21, { warmUps: 2 });
  for (const close of closers) await close();
  heading(`A preview that calls a helper ${CALLS.toLocaleString('en')} times`, times);
  report("a function against a module's", times.function / times.module, '× the time', {
    atMost: 1.5,
  });
};
