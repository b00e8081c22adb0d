const assert = require('node:assert/strict');
const { mapValues } = require('lodash');
const { median, runNode, report, heading } = require('./measure');
const { benchPantry } = require('./pantries');
const { bareReads, crawl } = require('./walkers');

/** Each is timed inside a new process, from before its `require` to its result. */
function compareFirstCall(size) {
  const { folder } = benchPantry(size);
  const counted = (name) =>
    `require('${name}').initialize({ name: 'ui', path: folder }).then((pantry) => Object.keys(pantry.ingredients))`;
  const calls = {
    roux: counted('roux'),
    fdir: `(${crawl})(folder)`,
    bareReads: `Promise.resolve((${bareReads})(folder))`,
    original: counted('@retailmenot/roux'),
  };
  const samples = { roux: [], fdir: [], bareReads: [], original: [] };
  for (let round = 0; round < 31; round++) {
    for (const name of Object.keys(calls).slice(0, round < 3 ? 4 : 3)) {
      const output =
        runNode(`const fs = require('node:fs'), folder = ${JSON.stringify(folder)}, start = performance.now();
        ${calls[name]}.then(({ length }) => console.log(JSON.stringify([performance.now() - start, length])))`);
      const [time, count] = JSON.parse(output);
      assert.equal(count, size);
      samples[name].push(time);
    }
  }
  const times = mapValues(samples, median);
  heading(`The first initialize, loading included, ${size.toLocaleString('en')} grouped`, times);
  report('against the original', times.original / times.roux, '× faster');
  report('against bare reads', times.roux / times.bareReads, '× the time');
  report('against fdir', times.fdir / times.roux, '× faster', { atLeast: 1 });
}

module.exports = () => [1000, 10_000].forEach((size) => compareFirstCall(size));
