export * from './options';
export { resolveOptions as toProject, type ResolvedOptions as Project } from './options';
