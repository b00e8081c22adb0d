const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const path = require('node:path');
const { test } = require('node:test');
const { roux, runCli, BIN } = require('../support/cli');
const { fixture } = require('../support/pantry');
const { run } = require('../support/run');
const { testInBrowser } = require('../support/testing');
const { tree, ingredients } = require('../support/tree');

/** Runs the command as if its output were a terminal, after running the script `preload`. */
function onTerminal(args, env, preload = '') {
  const script = tree({
    'tty.js': `process.stdout.isTTY = process.stderr.isTTY = true; ${preload}`,
  });
  return run(process.execPath, ['-r', path.join(script, 'tty.js'), BIN, ...args], {
    cwd: fixture('ui').path,
    env: { TERM: 'xterm', NO_COLOR: '', ...env },
  });
}

test('matches are in colour on a terminal, but not in a pipe or under NO_COLOR', () => {
  assert.ok(
    onTerminal(['search', 'buton']).stdout.startsWith(
      '@acme/ui/\x1b[1m\x1b[36mbutton\x1b[39m\x1b[22m',
    ),
  );
  assert.ok(!onTerminal(['search', 'buton'], { NO_COLOR: '1' }).stdout.includes('\x1b'));
  assert.ok(!roux(fixture('ui').path, 'search', 'buton').stdout.includes('\x1b'));
});

test('work that takes over a second shows progress, and then clears it', () => {
  const slowDisk = `const fs = require('node:fs'), { readdir } = fs; fs.readdir = (...args) => setTimeout(readdir, 500, ...args);`;
  const { stderr } = onTerminal(['check'], {}, slowDisk);
  assert.match(stderr, /Checking \(\d+ s\)/);
  assert.ok(stderr.endsWith('\r\x1b[KNo problems.\n'));
});

testInBrowser('roux test counts the variants as it goes', () => {
  assert.match(onTerminal(['test']).stderr, /Testing: \d+ of 15/);
});

test('control characters in names, docs and sources are escaped', async () => {
  const controls = '\x1b]0;x\x07\x9b\u202e';
  const folder = tree(
    ingredients({
      [`a${controls}`]: {
        'ingredient.md': `word ${controls}`,
        'index.js': `require('./${controls}')`,
      },
    }),
  );
  const commands = [
    'list',
    'list --json',
    'check',
    'graph',
    'graph --format dot',
    'search word',
    `resolve ${controls}`,
  ];
  for (const command of commands) {
    const { stdout, stderr } = await runCli(folder, ...command.split(' '));
    assert.match(stdout + stderr, /\\u001b/, command);
    assert.doesNotMatch((stdout + stderr).replaceAll('\n', ''), /[\p{Cc}\u202e]/u, command);
  }
  assert.equal(JSON.parse((await runCli(folder, 'list', '--json')).stdout)[0].name, `a${controls}`);
});

test('a closed pipe ends the command quietly', async () => {
  const child = spawn(process.execPath, [BIN, 'list'], { cwd: fixture('ui').path });
  child.stdout.destroy();
  const [stderr, [status]] = await Promise.all([child.stderr.toArray(), once(child, 'close')]);
  assert.deepEqual([status, stderr.join('')], [0, '']);
});
