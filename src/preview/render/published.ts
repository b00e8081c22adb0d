// Deprecated: import these from ./urls.

export { COMPILED_NAME, type Asset, type SharedFiles } from './urls';
export { assetSitePath as assetWayOf, sharedSitePath as sharedWayOf } from './urls';
