export { closedBy, type Closed } from './closed';
export type { ExportsMap } from '../../core/declarations/exports';
export { manifestRewrite, readManifestFile, withExports, type ManifestFile } from './manifest-text';
export { planExports, staleExports, type ExportsPlan } from './plan';
