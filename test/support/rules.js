const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { check } = require('roux/check');
const { pantryOf } = require('./pantry');
const { ROOT } = require('./tree');

const spec = fs.readFileSync(path.join(ROOT, 'spec.md'), 'utf8');
const manual = fs.readFileSync(path.join(ROOT, 'docs/rules.md'), 'utf8');

/** The tests of one rule of the checker. */
function rule(name, severity, body) {
  /** The pantry has this one problem and no other. */
  const reports = (title, byName, location, message, otherFiles) =>
    test(`reports ${title}`, async () => {
      const pantry = await (typeof byName === 'function' ? byName() : pantryOf(byName, otherFiles));
      const problems = await check(pantry);
      const show = (each) =>
        `${each.severity} ${each.rule} ${path.relative(pantry.path, each.file)}:${each.line}:${each.column}`;
      assert.deepEqual(problems.map(show), [`${severity} ${name} ${location}`]);
      assert.match(problems[0].message, message);
      assert.ok(spec.includes(`<a id="${/\(spec\.md#([\w-]+)\)$/.exec(problems[0].message)[1]}">`));
      assert.ok(manual.includes(`\`${name}\``));
      assert.deepEqual(await check(pantry, { ignore: [name] }), []);
    });
  /** The pantry has no problem. */
  const allows = (title, byName, otherFiles) =>
    test(`allows ${title}`, async () =>
      assert.deepEqual(await check(await pantryOf(byName, otherFiles)), []));
  describe(name, () => body(reports, allows));
}

module.exports = { rule };
