const assert = require('node:assert/strict');
const original = require('@retailmenot/roux');
const roux = require('roux');
const { race, runNode, report, heading } = require('./measure');
const { benchPantry, declaringPantry, namedPantry } = require('./pantries');

/** Resolves each ingredient of a pantry in turn. */
function resolver(sdk, { modules, names }, config = {}) {
  const settings = { pantrySearchPaths: [modules], ...config };
  let turn = 0;
  return () => sdk.resolve('ui', names[(turn += 37) % names.length], 'sass', settings);
}

module.exports = async () => {
  const thousand = benchPantry(1000);
  assert.equal(await resolver(roux, thousand)(), await resolver(original, thousand)());

  const uncached = await race(
    {
      roux: { run: resolver(roux, thousand), calls: 500 },
      declaring: { run: resolver(roux, declaringPantry(1000)), calls: 500 },
      '{name}': { run: resolver(roux, namedPantry(1000)), calls: 500 },
      original: resolver(original, thousand),
    },
    9,
  );
  heading('Uncached resolve among 1,000', uncached);
  report('against the original', uncached.original / uncached.roux, '× faster', { atLeast: 1000 });
  report('with declarations', uncached.original / uncached.declaring, '× faster', {
    atLeast: 1000,
  });
  report('with {name}', uncached.original / uncached['{name}'], '× faster', { atLeast: 1000 });

  const flat = await race(
    {
      small: { run: resolver(roux, benchPantry(100, 'flat')), calls: 500 },
      large: { run: resolver(roux, benchPantry(10_000, 'flat')), calls: 500 },
    },
    21,
  );
  heading('Uncached resolve in flat pantries', flat);
  report('10,000 against 100', flat.large / flat.small, '× the time', { atMost: 2 });

  const cachedBy = async (sdk) => {
    const run = resolver(sdk, thousand, { pantries: {} });
    await run();
    return { run, calls: 10_000 };
  };
  const cached = await race({ roux: await cachedBy(roux), original: await cachedBy(original) }, 15);
  heading('Cached resolve', cached);
  report('against the original', cached.original / cached.roux, '× faster', { atLeast: 1 });

  const args = ['ui', thousand.names[500], 'sass', { pantrySearchPaths: [thousand.modules] }];
  const inNewProcess = (name) => () =>
    assert.match(
      runNode(`require('${name}').resolve(...${JSON.stringify(args)}).then(console.log)`),
      /item-500.index\.scss/,
    );
  const cold = await race(
    {
      roux: inNewProcess('roux'),
      original: inNewProcess('@retailmenot/roux'),
      'bare Node': () => runNode('0'),
    },
    11,
  );
  heading('A new process that resolves once', cold);
  report('against the original', cold.original / cold.roux, '× faster', { atLeast: 6 });
};
