// Each command that rewrites files is interrupted at each of its writes.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const fc = require('fast-check');
const memoize = require('lodash/memoize');
const { rouxInProcess } = require('../support/cli');
const { snapshot } = require('../support/snapshot');
const { tree, write } = require('../support/tree');
const {
  COMMANDS,
  assertRecoversFromKill,
  runUninterrupted,
  setUpPantry,
  signalAt,
  withEachWrite,
} = require('./commands');

const SEED = 1;

for (const command of COMMANDS) {
  const { args, files, edited } = command;
  describe(args.join(' '), () => {
    const setUp = () => setUpPantry(files);
    const uninterrupted = memoize(() => runUninterrupted(command));

    test('a failed write is rolled back, or leaves only cleanup for the next run', async () => {
      const { before, after, points } = await uninterrupted();
      for (const at of points) {
        const { root, folder } = setUp();
        const fail = (index) => {
          if (index === at) throw Object.assign(new Error('the disk is full'), { code: 'ENOSPC' });
        };
        const { status, printed } = await withEachWrite(fail, folder, args);
        assert.match(printed, /the disk is full/);
        if (status !== 0) assert.deepEqual(snapshot(root), before, `write ${at}`);
        // If the lock could not be removed, this process would still count as its owner.
        fs.rmSync(path.join(folder, '.roux-lock'), { force: true });
        await rouxInProcess(folder, ...args);
        assert.deepEqual(snapshot(root), after, `write ${at}`);
      }
    });

    // test/compat/kill.test.js kills it at every write.
    test('after a kill halfway through, the next run completes the change', async () => {
      const { after, points } = await uninterrupted();
      await assertRecoversFromKill(command, points.length >> 1, after);
    });

    if (edited.length === 0) return;
    test('a file saved at any moment keeps its edit, and the pantry passes check', async () => {
      const { points } = await uninterrupted();
      const saves = fc.sample(fc.tuple(fc.constantFrom(...edited), fc.boolean()), {
        seed: SEED,
        numRuns: points.length,
      });
      let refusals = 0;
      for (const at of points) {
        const { root, folder } = setUp();
        const [names, isByRename] = saves[at];
        const find = () => names.map((name) => path.join(folder, name)).find(fs.existsSync);
        let isSaved = false;
        const saveAt = (index) => {
          if (index >= at && !isSaved && find()) isSaved = save(find(), isByRename);
        };
        if ((await withEachWrite(saveAt, folder, args)).status !== 0) {
          refusals++;
          assert.equal((await rouxInProcess(folder, ...args)).status, 0);
        }
        assert.ok(fs.readFileSync(find(), 'utf8').endsWith(SAVED), `write ${at}`);
        assert.equal((await rouxInProcess(folder, 'check', '--strict')).status, 0);
        assert.deepEqual(
          Object.keys(snapshot(root)).filter((name) => name.includes('.roux')),
          [],
        );
      }
      assert.ok(refusals > 0);
    });
  });
}

/** Whitespace, which is valid at the end of both a script and JSON. */
const SAVED = '\n\t \t\n';

function save(file, isByRename) {
  const siblings = fs
    .readdirSync(path.dirname(file))
    .filter((name) => name.startsWith(`${path.basename(file)}.roux`));
  // A save by rename between the backup and the replacement is a documented limitation.
  if (!isByRename || siblings.length === 2) {
    fs.appendFileSync(file, SAVED);
  } else {
    fs.writeFileSync(`${file}~`, fs.readFileSync(file, 'utf8') + SAVED);
    fs.renameSync(`${file}~`, file);
  }
  return true;
}

describe('an unfinished move', () => {
  const [{ args, files }] = COMMANDS;

  /** The index of the write that commits the move. */
  const commitIndex = memoize(async () => {
    const folder = tree(files);
    let last;
    const track = (index) => {
      const journal = snapshot(folder)['.roux-journal'];
      if (journal && !journal.includes('commit')) last = index;
    };
    await withEachWrite(track, folder, args);
    return last;
  });

  function interruptedAt(signal, at) {
    const folder = tree(files);
    assert.equal(signalAt(signal, at, folder, args).signal, signal);
    return folder;
  }

  const killedBeforeCommit = memoize(async () => interruptedAt('SIGKILL', await commitIndex()));

  /** A new copy of a pantry whose move was killed just before the commit. */
  async function halfMoved() {
    const folder = tree({});
    fs.cpSync(await killedBeforeCommit(), folder, { recursive: true, verbatimSymlinks: true });
    return folder;
  }

  test('is undone by Ctrl+C', async () => {
    const folder = interruptedAt('SIGINT', (await commitIndex()) - 2);
    assert.deepEqual(snapshot(folder), snapshot(tree(files)));
  });

  test('is undone if a source that needed no rewrite gains a reference', async () => {
    const folder = tree({ ...files, 'x.js': '' });
    const saveAt = (index) => index === 3 && write(folder, { 'x.js': 'import "ui/old/b";' });
    assert.match((await withEachWrite(saveAt, folder, args)).printed, /x.js was edited while/);
    assert.ok(fs.existsSync(path.join(folder, 'old/b')));
  });

  test('fails if an editor saves to the old path', async () => {
    const folder = tree(files);
    const saveOnceMoved = () =>
      fs.existsSync(`${folder}/new/c`) && write(folder, { 'old/b/x.js': 'mine' });
    const { status, printed } = await withEachWrite(saveOnceMoved, folder, args);
    assert.deepEqual([status, snapshot(folder)['old/b/x.js']], [1, 'mine']);
    assert.match(printed, /was saved in .*old.b during the move/);
  });

  test('is reported, but not changed, by a read-only command', async () => {
    const folder = await halfMoved();
    const before = snapshot(folder);
    for (const each of [['list'], ['check', '--fix', '--dry-run']]) {
      assert.match((await rouxInProcess(folder, ...each)).printed, /was interrupted/);
    }
    assert.deepEqual(snapshot(folder), before);
  });

  test('keeps an edit that was made after the kill', async () => {
    const folder = await halfMoved();
    fs.appendFileSync(path.join(folder, 'a/index.js'), '// mine');
    const { printed } = await rouxInProcess(folder, ...args);
    assert.match(printed, /a.index.js was edited after roux rewrote it[^]*now undone/);
    assert.equal(snapshot(folder)['a/index.js'], 'import "ui/new/c";// mine');
    assert.equal((await rouxInProcess(folder, 'check')).status, 0);
  });

  test('does not overwrite a new folder at the old path', async () => {
    const folder = write(await halfMoved(), { 'old/b/index.js': 'mine' });
    const { status, printed } = await rouxInProcess(folder, ...args);
    assert.deepEqual([status, snapshot(folder)['old/b/index.js']], [1, 'mine']);
    assert.match(printed, /new.c belongs at .*old.b, which exists/);
  });

  test('is undone even if the rollback itself fails at any write', async () => {
    const before = snapshot(tree(files));
    for (let at = 0, isDone = false; !isDone; at++) {
      const folder = await halfMoved();
      // Every write from this one on fails, which has the same effect as a kill.
      const fail = (index) => assert.ok(index < at);
      isDone = (await withEachWrite(fail, folder, ['check', '--fix'])).writes <= at;
      fs.rmSync(path.join(folder, '.roux-lock'), { force: true });
      await rouxInProcess(folder, 'check', '--fix');
      assert.deepEqual(snapshot(folder), before, `write ${at}`);
    }
  });
});
