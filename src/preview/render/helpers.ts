import { createRequire } from 'node:module';
import path from 'node:path';
import { findFile } from '../../graph/file-requests';
import { isObject } from '../../model/arguments';
import type { Project } from '../project';
import { Failure } from './failure';
import { ModuleLoader } from './module-loader';
import type { Track } from './outputs';

export type Helper = (this: unknown, ...args: unknown[]) => unknown;

/** All the helpers of a project, by name. A later one replaces an earlier one. */
export function loadHelpers(project: Project, track: Track): Record<string, Helper> {
  const sets = project.helpers.map((each) =>
    typeof each === 'string' ? fromModule(each, project, track) : each,
  );
  return Object.fromEntries(sets.flatMap(functionsIn));
}

/** A broken helpers module is reported at the start, not on every page. */
export function expectHelpers(project: Project): void {
  try {
    loadHelpers(project, () => {});
  } catch (error) {
    throw new Error(Failure.of(error).describe(), { cause: error });
  }
}

function functionsIn(value: unknown): [string, Helper][] {
  return Object.entries(isObject(value) ? value : {}).filter(
    (entry): entry is [string, Helper] => typeof entry[1] === 'function',
  );
}

function fromModule(request: string, project: Project, track: Track): unknown {
  const file = findFile(path.resolve(request), 'javaScript') ?? findInstalled(request);
  const loader = new ModuleLoader(project, track);
  try {
    const helpers = loader.mainExportOf(file);
    if (functionsIn(helpers).length > 0) return helpers;
  } catch (error) {
    throw loader.toFailure(error, file);
  }
  throw new Failure('A helpers module has to export an object of functions, by helper name', file);
}

function findInstalled(request: string): string {
  try {
    return createRequire(path.resolve('index.js')).resolve(request);
  } catch {
    throw new Failure(`The helpers module "${request}" is neither a file nor an installed package`);
  }
}
