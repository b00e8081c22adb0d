import type { Dirent, Stats } from 'node:fs';
import type { GlobOptionsWithFileTypesUnset as GlobOptions } from 'glob';
import { perform, runAsync, runSync, type Task } from '../io/task';

/** The tree is mounted here, so that no platform's paths or odd folder names reach a pattern. */
const MOUNT = '/pantry';

/** As much of a folder's `Dirent` or `Stats` as glob looks at. */
class FolderEntry {
  constructor(readonly name: string) {}
  isFile(): boolean {
    return false;
  }
  isDirectory(): boolean {
    return true;
  }
}

/**
 * Has `glob` walk the groups of a pantry, and gives their `/`-separated names; the root's is `''`.
 * Its `fs` shows it groups alone: an object of glob's for each ingredient would slow the walk by half.
 */
export function* globGroups(subgroupsOf: (group: string) => Task<string[]>): Task<string[]> {
  // Loaded on first use: a direct lookup never needs it.
  const { glob, globSync } = require('glob') as typeof import('glob');

  // glob takes a folder that it cannot read for an empty one, so failures go around it.
  const failures: unknown[] = [];
  const fail = (error: unknown): Dirent[] => (failures.push(error), []);
  function* read(folder: string): Task<Dirent[]> {
    const names = failures.length > 0 ? [] : yield* subgroupsOf(folder.slice(MOUNT.length + 1));
    return names.map((name) => new FolderEntry(name) as Dirent);
  }

  const mountStats = new FolderEntry('') as unknown as Stats;
  const options: GlobOptions = {
    cwd: MOUNT,
    platform: 'linux',
    fs: {
      readdir(folder, _options, done) {
        void new Promise<Dirent[]>((resolve) => resolve(runAsync(read(folder))))
          .catch(fail)
          .then((entries) => done(null, entries));
      },
      readdirSync(folder) {
        try {
          return runSync(read(folder), 'initialize');
        } catch (error) {
          return fail(error);
        }
      },
      lstatSync: () => mountStats,
      promises: { lstat: () => Promise.resolve(mountStats) },
    },
  };
  const groups = yield* perform({
    sync: () => globSync('**', options),
    async: () => glob('**', options),
  });
  if (failures.length > 0) throw failures[0];
  return groups.map((group) => (group === '.' ? '' : group));
}
