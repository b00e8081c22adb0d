const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { check } = require('roux/check');
const { planMove } = require('../../dist/analysis/move/plan');
const { race, report, heading } = require('./measure');
const { benchPantry } = require('./pantries');
const { move, pantryIn } = require('../support/move');
const { tempFolder } = require('../support/tree');

const NAMES = ['group-0/item-0', 'base/root'];

/** The composed pantry, in which each ingredient also imports the first one directly. */
function pantryAroundOne(size) {
  const { folder: source, names } = benchPantry(size, 'grouped', true);
  const folder = path.join(tempFolder(), 'ui');
  fs.cpSync(source, folder, { recursive: true });
  const lines = {
    'index.hbs': `{{> ui/${NAMES[0]}}}\n`,
    'index.js': `import 'ui/${NAMES[0]}';\n`,
    'index.scss': `@use "ui/${NAMES[0]}" as first;\n`,
  };
  for (const name of names.slice(1)) {
    for (const [file, line] of Object.entries(lines)) {
      const target = path.join(folder, name, file);
      fs.writeFileSync(target, line + fs.readFileSync(target, 'utf8'));
    }
  }
  return folder;
}

module.exports = async function benchMove() {
  const [folder, copy] = [pantryAroundOne(1000), pantryAroundOne(1000)];
  const { rewrites } = await planMove(pantryIn(copy), ...NAMES);
  assert.equal(rewrites.length, 999 * 3);

  const names = [...NAMES];
  const times = await race(
    {
      move: async () => {
        await move(folder, ...names);
        names.reverse();
      },
      check: () => check(pantryIn(folder)),
      // An atomic write: the text goes to a new file, which then replaces the old one.
      writes: () => {
        for (const { file, before } of rewrites) {
          fs.writeFileSync(`${file}.new`, before);
          fs.renameSync(`${file}.new`, file);
        }
      },
    },
    7,
    { warmUps: 1 },
  );
  assert.deepEqual(await check(pantryIn(folder)), []);
  heading('Moving the ingredient that 999 others use', times);
  report('move, less the writes, against check', (times.move - times.writes) / times.check, '×', {
    atMost: 2,
  });
};
