import type { BuildCache } from '../render/build-cache';
import type { ResolvedOptions } from '../render/options';
import type { Renderer } from '../render/renderer';
import { planSite, type SitePlan } from './static-site';

export type { SitePart, SitePlan } from './static-site';

/** @deprecated Use `planSite`. */
export class Catalog {
  readonly plan: () => Promise<SitePlan>;
  constructor(options: ResolvedOptions, cache: BuildCache, _urls: unknown, renderer: Renderer) {
    this.plan = () => planSite(options, cache, renderer);
  }
}
