const { output } = require('./run');

const IDENTITY = ['-c', 'user.name=roux', '-c', 'user.email=roux@example.com'];

/** Runs Git in `cwd`, without the user's own settings, and returns its output. */
const git = (cwd, ...args) =>
  output('git', [...IDENTITY, ...args], { cwd, env: { GIT_CONFIG_GLOBAL: '/dev/null' } }).trim();

/** Commits all of `folder` on `main`, in a new repository if it has none. Returns the folder. */
function commitAll(folder) {
  git(folder, 'init', '--initial-branch=main');
  git(folder, 'add', '--all');
  git(folder, 'commit', '--allow-empty', '--message=Change');
  return folder;
}

module.exports = { git, commitAll };
