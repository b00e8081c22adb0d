const assert = require('node:assert/strict');
const path = require('node:path');
const original = require('@retailmenot/roux');
const roux = require('roux');
const tinyglobby = require('tinyglobby');
const { race, peakMemory, report, heading } = require('./measure');
const { benchPantry, declaringPantry, namedPantry } = require('./pantries');
const { bareReads, crawl } = require('./walkers');

const PANTRIES = { '': benchPantry, declaring: declaringPantry, 'with {name}': namedPantry };

async function compare(size, shape, kind = '') {
  const { folder, names } = PANTRIES[kind](size, shape);
  const config = { name: 'ui', path: folder };
  const results = {};
  const keep = (name, run) => async () => (results[name] = await run());
  const times = await race(
    {
      roux: keep('roux', () => roux.initialize(config)),
      bareReads: keep('bareReads', () => bareReads(folder)),
      fdir: keep('fdir', () => crawl(folder)),
      tinyglobby: keep('tinyglobby', () => tinyglobby.glob('**/ingredient.md', { cwd: folder })),
    },
    size > 1000 ? 15 : 41,
    { warmUps: 30_000 / size },
  );
  // The original runs last and alone. Otherwise the others would pay for collecting its garbage.
  const slow = { original: keep('original', () => original.initialize(config)) };
  Object.assign(times, await race(slow, size > 1000 ? 3 : 7));

  const plain = (pantry) => JSON.parse(JSON.stringify(pantry));
  const sorted = names.toSorted();
  // The original does not support declarations.
  if (!kind) assert.deepEqual(plain(results.roux), plain(results.original));
  assert.deepEqual(Object.keys(results.roux.ingredients).sort(), sorted);
  assert.deepEqual(results.bareReads.map((each) => path.relative(folder, each)).sort(), sorted);
  assert.deepEqual(results.fdir.map(path.dirname).sort(), sorted);
  assert.deepEqual(results.tinyglobby.map(path.dirname).sort(), sorted);

  const target = (bounds) => (size >= 1000 ? bounds : {});
  heading(`initialize, ${size.toLocaleString('en')} ${shape}${kind && `, ${kind}`}`, times);
  report(
    'against the original',
    times.original / times.roux,
    '× faster',
    target({ atLeast: size > 1000 ? 40 : 20 }),
  );
  report('against bare reads', times.roux / times.bareReads, '× the time', target({ atMost: 1.5 }));
  report('against fdir', times.fdir / times.roux, '× faster', target({ atLeast: 1 }));
  report('against tinyglobby', times.tinyglobby / times.roux, '× faster', target({ atLeast: 1 }));
  return times.roux;
}

async function longestStall(run) {
  let longest = 0;
  let last = performance.now();
  const tick = () => {
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
  };
  const timer = setInterval(tick, 1);
  await run();
  tick();
  clearInterval(timer);
  return longest;
}

module.exports = async () => {
  for (const shape of ['grouped', 'flat']) {
    await compare(100, shape);
    const thousand = await compare(1000, shape);
    const tenThousand = await compare(10_000, shape);
    const config = { name: 'ui', path: benchPantry(10_000, shape).folder };
    const memoryOf = (name) =>
      peakMemory(`require('${name}').initialize(${JSON.stringify(config)})`);
    report('against 1,000', tenThousand / thousand, '× the time', { atMost: 12 });
    report(
      'longest stall of the event loop',
      await longestStall(() => roux.initialize(config)),
      ' ms',
    );
    report('peak memory', memoryOf('roux'), ' MB', { atMost: 150 });
    report('peak memory of the original', memoryOf('@retailmenot/roux'), ' MB');
  }
  await compare(1000, 'grouped', 'declaring');
  await compare(1000, 'grouped', 'with {name}');
};
