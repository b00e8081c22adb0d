export { filesClosedBy } from './closed';
export type { ExportsMap, KindOf } from './layout';
export { withExports } from './manifest-text';
export { planExports, staleExports, type ExportsPlan } from './plan';
export { writeExports } from './write';
