// The steps of `move` and `check --fix`, in this process: one for each case would take minutes.

const { initializeSync } = require('roux');
const { applyChange } = require('../../dist/mend/apply');
const { examine } = require('../../dist/mend/fix');
const { planMove } = require('../../dist/mend/move/plan');

const pantryIn = (folder) => initializeSync({ name: 'ui', path: folder });

/** Gives what was not rewritten. */
async function move(folder, name, newName) {
  const plan = await planMove(pantryIn(folder), name, newName);
  applyChange(plan);
  return plan.leftovers;
}

async function fix(folder) {
  const found = await examine(pantryIn(folder));
  applyChange({ folder: found.folder, rewrites: found.planFixes() });
}

module.exports = { move, fix, pantryIn };
