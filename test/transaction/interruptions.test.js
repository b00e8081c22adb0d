// Each command that rewrites files is interrupted at each of its writes.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const fc = require('fast-check');
const { BIN, rouxInProcess } = require('../support/cli');
const { run } = require('../support/run');
const { snapshot } = require('../support/snapshot');
const { tree, write, link, under, ingredients } = require('../support/tree');
const { onEachWrite } = require('../support/writes');

const SEED = 1;
const manifest = (exports) => ({ 'package.json': { name: 'ui', exports } });
const STALE_MAP = manifest({ './a': './a/index.js', './mine': './a/index.js' });
const A = ingredients({ a: { 'index.js': '' } });

/** Each has the files of the folder `ui`, and those that a user may be editing, wherever they are. */
const COMMANDS = [
  {
    args: ['move', 'old/b', 'new/c'],
    files: {
      ...manifest(),
      ...ingredients({
        a: { 'index.js': 'import "ui/old/b";' },
        'old/b': { 'index.js': 'import "ui/old/b/x.js";', 'x.js': '' },
      }),
      'link.js': link('old/b/x.js'),
    },
    edited: [['a/index.js'], ['old/b/index.js', 'new/c/index.js']],
  },
  {
    args: ['check', '--fix'],
    files: { ...STALE_MAP, ...A, ...ingredients({ b: { 'index.js': 'import "../a";' } }) },
    edited: [['b/index.js'], ['package.json']],
  },
  { args: ['exports'], files: { ...manifest(), ...A }, edited: [['package.json']] },
  {
    args: ['new', 'g/c', '--with', 'sass'],
    files: { ...STALE_MAP, ...A },
    edited: [['package.json']],
  },
  { args: ['init'], files: {}, edited: [] },
  { args: ['init', '--typescript'], files: manifest(), edited: [['package.json']], isSample: true },
];

function signalAt(signal, at, folder, args) {
  const preload = ['--require', require.resolve('../support/writes')];
  const env = { SIGNAL_AT_WRITE: `${signal} ${at}` };
  return run(process.execPath, [...preload, BIN, ...args, '--pantry', folder], { env });
}

async function withEachWrite(before, folder, args) {
  const stop = onEachWrite(before);
  const result = await rouxInProcess(folder, ...args);
  return { ...result, writes: stop() };
}

for (const { args, files, edited, isSample } of COMMANDS) {
  describe(args.join(' '), () => {
    function setUp() {
      const root = tree(under('ui', files));
      return { root, folder: path.join(root, 'ui') };
    }

    async function uninterrupted() {
      const { root, folder } = setUp();
      const before = snapshot(root);
      const { status, printed, writes } = await withEachWrite(() => {}, folder, args);
      assert.equal(status, 0, printed);
      assert.equal((await rouxInProcess(folder, 'check', '--strict')).status, 0);
      assert.ok(writes >= 8);
      return { before, after: snapshot(root), points: [...Array(writes).keys()] };
    }

    test('an error leaves everything as it was, or only clean-up for the next run', async () => {
      const { before, after, points } = await uninterrupted();
      for (const at of points) {
        const { root, folder } = setUp();
        const fail = (index) => {
          if (index === at) throw Object.assign(new Error('the disk is full'), { code: 'ENOSPC' });
        };
        const { status, printed } = await withEachWrite(fail, folder, args);
        assert.match(printed, /the disk is full/);
        if (status !== 0) assert.deepEqual(snapshot(root), before, `write ${at}`);
        // This process would still pass for the holder of a lock that it could not remove.
        fs.rmSync(path.join(folder, '.roux-lock'), { force: true });
        await rouxInProcess(folder, ...args);
        assert.deepEqual(snapshot(root), after, `write ${at}`);
      }
    });

    test('after a kill, the next run gives what an uninterrupted one does', async () => {
      const { after, points } = await uninterrupted();
      const sample = fc.sample(fc.constantFrom(...points), { seed: SEED, numRuns: 5 });
      for (const at of isSample ? sample : points) {
        const { root, folder } = setUp();
        assert.equal(signalAt('SIGKILL', at, folder, args).signal, 'SIGKILL');
        await rouxInProcess(folder, ...args);
        assert.deepEqual(snapshot(root), after, `write ${at}`);
      }
    });

    if (edited.length === 0) return;
    test('a save at any moment is kept, and the pantry passes check', async () => {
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

/** Valid at the end of a script and of JSON. */
const SAVED = '\n\t \t\n';

function save(file, isByRename) {
  const siblings = fs
    .readdirSync(path.dirname(file))
    .filter((name) => name.startsWith(`${path.basename(file)}.roux`));
  // A save by rename between the backup and the swap is the limit that the manual states.
  if (!isByRename || siblings.length === 2) {
    fs.appendFileSync(file, SAVED);
  } else {
    fs.writeFileSync(`${file}~`, fs.readFileSync(file, 'utf8') + SAVED);
    fs.renameSync(`${file}~`, file);
  }
  return true;
}

describe('a move that is half made', () => {
  const [{ args, files }] = COMMANDS;

  /** Killed just before it commits. */
  async function halfMoved(signal = 'SIGKILL') {
    const probe = tree(files);
    let at;
    await withEachWrite(
      (index) => {
        const journal = snapshot(probe)['.roux-journal'];
        if (journal && !journal.includes('commit')) at = index;
      },
      probe,
      args,
    );
    const folder = tree(files);
    assert.equal(signalAt(signal, signal === 'SIGKILL' ? at : at - 2, folder, args).signal, signal);
    return folder;
  }

  test('is undone by Ctrl+C', async () =>
    assert.deepEqual(snapshot(await halfMoved('SIGINT')), snapshot(tree(files))));

  test('is undone if a source that needed no rewrite gets a reference', async () => {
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

  test('is named, and left alone, by a command that only reads', async () => {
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

  test('overwrites nothing that has taken the old place', async () => {
    const folder = write(await halfMoved(), { 'old/b/index.js': 'mine' });
    const { status, printed } = await rouxInProcess(folder, ...args);
    assert.deepEqual([status, snapshot(folder)['old/b/index.js']], [1, 'mine']);
    assert.match(printed, /new.c belongs at .*old.b, which exists/);
  });

  test('is undone even if the undoing fails or is killed at any write', async () => {
    const [start, before] = [await halfMoved(), snapshot(tree(files))];
    for (let at = 0, isDone = false; !isDone; at++) {
      const folder = tree({});
      fs.cpSync(start, folder, { recursive: true, verbatimSymlinks: true });
      // No write succeeds from this one on, which leaves the disk as a kill does.
      const fail = (index) => assert.ok(index < at);
      isDone = (await withEachWrite(fail, folder, ['check', '--fix'])).writes <= at;
      fs.rmSync(path.join(folder, '.roux-lock'), { force: true });
      await rouxInProcess(folder, 'check', '--fix');
      assert.deepEqual(snapshot(folder), before, `write ${at}`);
    }
  });
});
