// The steps of `move` and `check --fix`, without the command line around them.

const assert = require('node:assert/strict');
const { initializeSync } = require('roux');
const { checkWithFixes } = require('../../dist/analysis/fix/fix');
const { planMove } = require('../../dist/analysis/move/plan');
const { transaction } = require('../../dist/fs/transaction');

const pantryIn = (folder) => initializeSync({ name: 'ui', path: folder });

/** Resolves with the warnings about what was not rewritten. */
const move = (folder, name, newName) =>
  transaction(
    folder,
    async (apply) => {
      const plan = await planMove(pantryIn(folder), name, newName);
      apply(plan);
      return plan.warnings;
    },
    assert.fail,
  );

const fix = (folder) =>
  transaction(
    folder,
    async (apply) => apply((await checkWithFixes(pantryIn(folder))).planFixes()),
    assert.fail,
  );

module.exports = { move, fix, pantryIn };
