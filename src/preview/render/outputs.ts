export type { Track } from '../../fs/file-cache';
export { BuildCache as Outputs } from './build-cache';
