export { closedBy, type Closed } from './closed';
export type { ExportsMap } from './layout';
export { manifestRewrite, readManifestFile, withExports, type ManifestFile } from './manifest-text';
export { planExports, staleExports, type ExportsPlan } from './plan';
