import { declaredPreview, type PreviewFiles } from '../../core/declarations/declarations';
import { MANIFEST, readManifest } from '../../core/declarations/manifest';
import { childPath, isFile, realPath } from '../../fs/disk';
import { DEFAULT_ENTRY_POINTS, type DefaultEntryPoint } from '../../core/model/entry-points';
import type { Ingredient } from '../../core/model/ingredient';
import type { Project } from './project';
import { RenderError } from './failure';
import type { Track } from './outputs';

/** The real path of an entry point, if there is one. Its coming or going is tracked too. */
export function entryFile(
  { path, entryPoints }: Ingredient,
  key: DefaultEntryPoint,
  track: Track,
): string | undefined {
  const file = childPath(path, entryPoints[key]?.filename ?? DEFAULT_ENTRY_POINTS[key]);
  track(file);
  return entryPoints[key] ? realPath(file) : undefined;
}

/** The real paths of what the pantry declares under `roux.preview`. */
export function previewFiles({ folder }: Project, track: Track): PreviewFiles {
  const manifestFile = childPath(folder, MANIFEST);
  track(manifestFile);
  const declared = declaredPreview({ folder, manifest: readManifest(folder) ?? {} });
  const check = (key: keyof PreviewFiles): string | undefined => {
    const file = declared[key];
    if (file === undefined) return undefined;
    track(file);
    if (isFile(file)) return realPath(file);
    throw new RenderError(
      `"roux.preview.${key}" names ${file}, but there is no such file.`,
      manifestFile,
    );
  };
  return { styles: check('styles'), script: check('script'), template: check('template') };
}
