// Follows docs/tutorial.md from top to bottom, with the commands and files on the page.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { after, before, test } = require('node:test');
const express = require('express');
const { browserTest } = require('../support/browser');
const { runCli } = require('../support/cli');
const { fencesOf, fileNameOf } = require('../support/docs');
const { run, output } = require('../support/run');
const { listen, spawnPreview } = require('../support/serve');
const { link, tempFolder, write, ROOT } = require('../support/tree');

let cwd = tempFolder();
let preview;
/** What each command printed, by its line on the page. */
const printed = {};

/** Replaces `npm install`, which install.test.js covers: links what the checkout already has. */
function install(packages) {
  for (const specifier of packages) {
    if (specifier.startsWith('/path/to/roux-')) {
      write(cwd, { 'node_modules/roux': link(ROOT) });
    } else if (specifier.endsWith('.tgz')) {
      const folder = `node_modules/${path.basename(specifier).replace(/-[\d.]+tgz$/, '')}/`;
      write(cwd, { [folder]: '' });
      output('tar', ['-xf', specifier, '-C', folder, '--strip-components', '1'], { cwd });
    } else {
      const name = `node_modules/${specifier}`;
      write(cwd, { [name]: link(path.join(ROOT, name)) });
    }
  }
}

async function runCommand(line) {
  const [program, ...args] = line.split(' ');
  if (program === 'cd') {
    cwd = path.resolve(cwd, args[0]);
  } else if (line.startsWith('npm install ')) {
    install(args.slice(1).filter((arg) => !arg.startsWith('--')));
  } else if (line === 'npx roux preview') {
    preview = await spawnPreview(cwd);
  } else {
    const { status, stdout, stderr } = line.startsWith('npx roux ')
      ? await runCli(cwd, ...args.slice(1))
      : run(program, args, { cwd });
    assert.equal(status, 0, `${line}\n${stdout}${stderr}`);
    printed[line] = stdout + stderr;
  }
}

before(async () => {
  for (const { info, content } of fencesOf('docs/tutorial.md')) {
    if (info === 'sh') {
      for (const line of content.trim().split('\n')) await runCommand(line);
    } else {
      assert.ok(fileNameOf(content), `This code block has no file name:\n${content}`);
      write(cwd, { [fileNameOf(content)]: content });
    }
  }
});

after(() => preview?.stop());

async function expectCounter(page, url, count) {
  await page.goto(url);
  const button = page.getByRole('button', { name: 'Add one' });
  const background = await button.evaluate(
    (element) => element.ownerDocument.defaultView.getComputedStyle(element).backgroundColor,
  );
  assert.equal(background, 'rgb(102, 51, 153)');
  assert.equal(await page.textContent('output'), `${count}`);
  await button.click();
  assert.equal(await page.textContent('output'), `${count + 1}`);
}

test('the pantry has no problems, and the application builds without a warning', () => {
  assert.equal(printed['npx roux check'], 'No problems.\n');
  assert.equal(printed['node build.js'], '');
  assert.match(
    fs.readFileSync(path.join(cwd, 'dist/index.html'), 'utf8'),
    /^<!doctype html>[^]*>Add one<\/button>\s*<output>3</,
  );
});

browserTest('the counter works in its preview', (page) =>
  expectCounter(page, `${preview.url}/counter/preview`, 0),
);

browserTest("the counter works in the application's page", async (page, t) => {
  const url = await listen(t, express().use(express.static(path.join(cwd, 'dist'))));
  await expectCounter(page, url, 3);
});
