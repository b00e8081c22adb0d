// Follows docs/tutorial.md from top to bottom, with the commands and files on the page.

const assert = require('node:assert/strict');
const path = require('node:path');
const { after, before, test } = require('node:test');
const { browserTest } = require('../support/browser');
const { runCli } = require('../support/cli');
const { fencesOf, fileNameOf, snippetsOf } = require('../support/docs');
const { run, output } = require('../support/run');
const { spawnPreview } = require('../support/serve');
const { startSite } = require('../support/site');
const { link, tempFolder, write, ROOT } = require('../support/tree');

let cwd = tempFolder();
let preview;
let site;
let stopSite;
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
      // The checkout has `sass@1` as `sass-1`.
      const installed = path.join(ROOT, 'node_modules', specifier.replace('@', '-'));
      write(cwd, { [`node_modules/${specifier.split('@')[0]}`]: link(installed) });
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
  } else if (line === 'node server.js') {
    site = await startSite({ after: (stop) => (stopSite = stop) }, cwd);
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

after(() => Promise.all([preview?.stop(), stopSite?.()]));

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

test('the pantry and the application have no problems', () => {
  assert.equal(printed['npx roux check'], 'No problems.\n');
  assert.equal(printed['npx roux check views basket.js'], 'No problems.\n');
});

browserTest('the counter works in its preview', (page) =>
  expectCounter(page, `${preview.url}/counter/preview`, 0),
);

browserTest("the counter works in the application's page, which follows edits", async (page) => {
  await expectCounter(page, site.url, 3);
  assert.doesNotMatch(site.printed, /error|warn/i);

  const view = snippetsOf('docs/tutorial.md')['views/basket.hbs'];
  write(cwd, { 'views/basket.hbs': `${view.replace('count=', 'cuont=')}{{> kit/example}}` });
  await page.waitForFunction(
    `getComputedStyle(document.querySelector('.example') ?? document.head).paddingTop === '16px'`,
  );
  assert.match((await runCli(cwd, 'check', 'views')).stdout, /Did you mean "count"\?/);
});
