// Reads a repository through the `git` command. What needs an index gets a temporary one.

import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import omit from 'lodash/omit';
import { onExit } from 'signal-exit';
import { codeOf, contains, isFolder, realPath, stat } from '../../fs/disk';

/** A Git hook sets these, relative to a folder that may not be the pantry's. */
const HOOK_VARIABLES = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_INDEX_FILE'];
/** With these on, a temporary index would write to the repository, or leave files out. */
const FEATURES_OFF = ['splitIndex', 'fsmonitor', 'sparseCheckout'];
const SUBMODULE_MODE = '160000 ';

/** A commit of the repository that a pantry is in. Its methods return absolute paths. */
export class Revision {
  private constructor(
    /** As the user wrote it. */
    readonly ref: string,
    readonly commit: string,
    /** The real path of the working tree. */
    readonly root: string,
    /** The files and folders that Git ignores, and every `node_modules`. */
    readonly ignored: string[],
    private readonly tempFolder: string,
  ) {}

  static async find(ref: string, folder: string, tempFolder: string): Promise<Revision> {
    const root = await rootOf(folder);
    const args = ['rev-parse', '--verify', '--end-of-options', `${ref}^{commit}`];
    const commit = await git(root, args).catch(async () => {
      throw new Error(await missingCommitMessage(ref, root));
    });
    const ignored = await listFiles(root, [...UNTRACKED, '--ignored', '--directory']);
    if (ignored.some((each) => contains(each, realPath(folder))))
      throw new Error(`Git ignores ${folder}: run this in the pantry's own repository.`);
    return new Revision(ref, commit, root, ignored, tempFolder);
  }

  /** What differs in the working tree, including uncommitted, new and deleted files. */
  async changedFiles(): Promise<string[]> {
    const { root } = this;
    // `git diff` refreshes the index, so it gets a copy. Git compares file times with the index's own.
    const original = path.resolve(root, await git(root, ['rev-parse', '--git-path', 'index']));
    const index = path.join(this.tempFolder, 'working.index');
    if (stat(original)) fs.cpSync(original, index, { preserveTimestamps: true });
    const lists = await Promise.all([
      listFiles(root, ['diff', '--name-only', '--no-renames', this.commit, '--'], index),
      listFiles(root, UNTRACKED, index),
    ]);
    return [...new Set(lists.flat())].sort();
  }

  /** Writes the commit's files to `target`. Returns the submodules, which become empty folders. */
  async checkOut(target: string): Promise<string[]> {
    const index = path.join(this.tempFolder, 'commit.index');
    await git(this.root, ['read-tree', this.commit], index);
    await git(this.root, ['checkout-index', '--all', `--prefix=${target}${path.sep}`], index);
    const entries = (await git(this.root, ['ls-files', '-z', '--stage'], index)).split('\0');
    return entries
      .filter((entry) => entry.startsWith(SUBMODULE_MODE))
      .map((entry) => path.resolve(this.root, entry.slice(entry.indexOf('\t') + 1)));
  }
}

const UNTRACKED = ['ls-files', '--others', '--exclude-standard', '--exclude=node_modules'];

async function rootOf(folder: string): Promise<string> {
  try {
    return realPath(path.resolve(await git(folder, ['rev-parse', '--show-toplevel'])));
  } catch (cause) {
    if (!String(cause).includes('not a git repository')) throw cause;
    throw new Error(`${folder} is not in a Git repository: run \`git init\` and commit it.`, {
      cause,
    });
  }
}

async function missingCommitMessage(ref: string, root: string): Promise<string> {
  if (ref.includes('..')) return `"${ref}" is a range: give one commit, such as its start.`;
  const outputOf = (...args: string[]): Promise<string> => git(root, args).catch(() => '');
  if (!(await outputOf('rev-parse', '--verify', 'HEAD')))
    return 'The repository has no commit yet: make one with `git commit`.';
  if ((await outputOf('rev-parse', '--is-shallow-repository')) !== 'true')
    return `There is no commit "${ref}": check the name, or run \`git fetch\`.`;

  const remotes = (await outputOf('remote')).split('\n');
  const [, name = '', ancestor] = /^([^~^]*)(.*)$/s.exec(ref)!;
  const named = remotes.find((each) => name.startsWith(`${each}/`));
  const remote = named ?? (remotes.includes('origin') ? 'origin' : remotes[0] || 'origin');
  const depth = ancestor ? '--unshallow' : '--depth=1';
  let fetch = `${depth} ${remote} ${name}:${name}`;
  // A name that a shell would interpret stays out of the command.
  if (!/^\w[\w./-]*$/.test(name) || (await outputOf('rev-parse', '--verify', name)))
    fetch = '--unshallow';
  else if (named) fetch = `${depth} ${remote} ${name.slice(named.length + 1)}:refs/remotes/${name}`;
  else if (/^[\da-f]{40,}$/.test(name)) fetch = `${depth} ${remote} ${name}`;
  else if (/^[\da-f]{7,}$/.test(name)) fetch = '--unshallow';
  else if (/^v?\d/.test(name)) fetch = `${depth} ${remote} tag ${name}`;
  return `This shallow clone does not have "${ref}": run \`git fetch ${fetch}\`.`;
}

async function listFiles(root: string, args: string[], index?: string): Promise<string[]> {
  const names = (await git(root, args.toSpliced(1, 0, '-z'), index)).split('\0');
  return names.filter(Boolean).map((name) => path.resolve(root, name));
}

function git(cwd: string, args: string[], index?: string): Promise<string> {
  const env = { ...omit(process.env, HOOK_VARIABLES), LC_ALL: 'C', GIT_INDEX_FILE: index };
  const config = FEATURES_OFF.flatMap((name) => ['-c', `core.${name}=false`]);
  return new Promise((resolve, reject) => {
    const options = { cwd, env, maxBuffer: Infinity };
    const child = execFile('git', [...config, ...args], options, (cause, stdout, stderr) => {
      stopListening();
      if (!cause) return resolve(stdout.replace(/\n$/, ''));
      const message =
        codeOf(cause) === 'ENOENT' && isFolder(cwd)
          ? 'roux needs Git to read a commit: install it, and add it to PATH.'
          : `\`git ${args[0]}\` failed: ${stderr.trim() || cause.message}`;
      reject(new Error(message, { cause }));
    });
    // It must not write to the temporary folder while that is removed.
    const stopListening = onExit(() => void child.kill('SIGKILL'));
  });
}
