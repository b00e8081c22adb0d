import Bluebird from 'bluebird';
import type { Project } from '../project';
import { ModuleLoader } from './module-loader';
import type { Track } from './outputs';

const PATIENCE_SECONDS = 30;

/** The export of `model.js`, awaited (spec.md#model). */
export async function loadModel(file: string, project: Project, track: Track): Promise<unknown> {
  const loader = new ModuleLoader(project, track);
  try {
    return await Bluebird.resolve(loader.mainExportOf(file)).timeout(
      PATIENCE_SECONDS * 1000,
      `The model's promise did not settle in ${PATIENCE_SECONDS} seconds`,
    );
  } catch (error) {
    throw loader.toFailure(error, file);
  }
}
