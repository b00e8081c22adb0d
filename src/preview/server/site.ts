import { randomUUID } from 'node:crypto';
import once from 'lodash/once';
import { segmentsOf } from '../../assets/url-path';
import type { Ingredient } from '../../core/model/ingredient';
import { isNormalized } from '../../core/model/ingredient-path';
import type { LiveCatalog } from '../catalog/live-catalog';
import { SHARED_SCOPE, type BuildCache } from '../render/build-cache';
import { RenderError, TimeoutError, VariantNotFoundError } from '../render/errors';
import { findIngredient, type ResolvedOptions } from '../render/options';
import type { Asset, Renderer } from '../render/renderer';
import { digest, INTERNAL_FOLDER } from '../render/urls';
import {
  FAILED,
  LIVE_SCRIPT,
  relativeRootUrl,
  TIMED_OUT,
  withLiveScript,
  type PageState,
} from './live-reload';

export interface SiteRequest {
  pathname: string;
  /** The query with its `?`, or `''`. */
  search: string;
  /** Whether a browser will show the reply as a page. */
  isNavigation: boolean;
}

export interface Reply {
  status?: number;
  /** A file name, which decides the content type. */
  name: string;
  body: Asset;
  location?: string;
}

type Route =
  | { kind: 'index' | 'missing' }
  | { kind: 'preview' | 'docs'; ingredient: Ingredient }
  | { kind: 'asset'; ingredient: Ingredient; segments: string[] }
  /** Anything below `/@roux/`. */
  | { kind: 'shared'; name: string }
  | { kind: 'redirect'; location: string };

/** Decides the reply to each URL, and whether a page that is open in a browser is still up to date. */
export class Site {
  /** It is part of every revision, so that pages reload after a restart. */
  readonly #serverId = randomUUID().slice(0, 8);

  /** Loaded on first use, since a preview alone needs none of the catalog's parsers. */
  readonly #catalog = once((): LiveCatalog => {
    const module = require('../catalog/live-catalog') as typeof import('../catalog/live-catalog');
    return new module.LiveCatalog(this.options, this.cache, this.renderer);
  });

  constructor(
    private readonly options: ResolvedOptions,
    private readonly cache: BuildCache,
    private readonly renderer: Renderer,
  ) {}

  /** An unknown URL gets a 404 page, or `undefined` if there is a next middleware to handle it. */
  async respond(request: SiteRequest, hasNext: boolean): Promise<Reply | undefined> {
    let revision = this.#serverId;
    try {
      const route = await matchRoute(request.pathname, this.options);
      // Read before rendering, so that an edit made meanwhile leaves the page out of date.
      revision = this.#revisionOf(route);
      const reply = await this.#respondTo(route, request, revision);
      if (reply || hasNext) return reply;
      const error = new RenderError('The catalog has nothing at this address.');
      return this.#errorReply(404, 'Not found', error, request, revision);
    } catch (cause) {
      const error = RenderError.of(cause);
      return error instanceof VariantNotFoundError
        ? this.#errorReply(404, 'No such variant', error, request, revision)
        : this.#errorReply(500, 'This cannot be shown', error, request, revision);
    }
  }

  async isUpToDate(state: PageState): Promise<boolean> {
    const { pathname, revision, fingerprint } = state;
    const isErrorPage = fingerprint === FAILED || fingerprint === TIMED_OUT;
    try {
      const route = await matchRoute(pathname, this.options);
      if (revision !== this.#revisionOf(route)) return false;
      if (route.kind === 'index' || route.kind === 'docs')
        return fingerprint === digest(await this.#catalogPage(route));
    } catch {
      if (!isErrorPage) return false;
    }
    return !isErrorPage || this.#stillFails(state);
  }

  async #respondTo(
    route: Route,
    request: SiteRequest,
    revision: string,
  ): Promise<Reply | undefined> {
    const { pathname, search } = request;
    switch (route.kind) {
      case 'index':
      case 'docs': {
        const html = await this.#catalogPage(route);
        return htmlReply(
          withLiveScript(html, { pathname, search, revision, fingerprint: digest(html) }),
        );
      }
      case 'preview':
        return htmlReply(await this.#previewPage(route.ingredient, request, revision));
      case 'asset': {
        const body = await this.renderer.asset(route.ingredient, route.segments);
        return body && { name: route.segments.at(-1)!, body };
      }
      case 'shared': {
        const body = await this.#sharedFile(route.name, search);
        return body && { name: route.name, body };
      }
      case 'redirect':
        return redirectTo(route.location + search);
      case 'missing': {
        const segments = segmentsOf(pathname) ?? [];
        const body = await this.renderer.staticAsset(segments);
        return body && { name: segments.at(-1)!, body };
      }
    }
  }

  #catalogPage(route: Route): Promise<string> {
    const catalog = this.#catalog();
    return route.kind === 'docs' ? catalog.docsPage(route.ingredient) : catalog.indexPage();
  }

  async #previewPage(
    ingredient: Ingredient,
    request: SiteRequest,
    revision: string,
  ): Promise<string> {
    const { renderer } = this;
    const { pathname, search, isNavigation } = request;
    const query = new URLSearchParams(search);
    const page = renderer.preview(ingredient, {
      variant: query.get('variant') ?? undefined,
      modelPath: query.get('modelPath') ?? undefined,
    });
    // A browser would hide an error in the styles or the script, so the page itself reports it.
    const assets = isNavigation ? renderer.expectCompiled(ingredient) : undefined;
    assets?.catch(() => {});
    const html = await page;
    await assets;
    // A custom page is sent exactly as it was rendered, unless a browser is going to show it.
    if (!isNavigation && (await renderer.hasCustomPage(ingredient))) return html;
    const warnings = isNavigation ? await renderer.compiled.warningsOf(ingredient) : [];
    const messages = warnings.map((warning) => warning.describeForPage(this.options.folder));
    return withLiveScript(html, { pathname, search, revision, fingerprint: '' }, messages);
  }

  async #sharedFile(name: string, search: string): Promise<Asset | undefined> {
    if (name === 'live.js') return { file: LIVE_SCRIPT };
    const asset = await this.renderer.sharedAsset(name);
    return asset ?? this.#catalog().file(name, new URLSearchParams(search));
  }

  #errorReply(
    status: number,
    title: string,
    error: RenderError,
    { pathname, search }: SiteRequest,
    revision: string,
  ): Reply {
    const { renderErrorPage } = require('../catalog/views') as typeof import('../catalog/views');
    const html = renderErrorPage(title, error, this.options, relativeRootUrl(pathname));
    const fingerprint = error instanceof TimeoutError ? TIMED_OUT : FAILED;
    return htmlReply(withLiveScript(html, { pathname, search, revision, fingerprint }), status);
  }

  #revisionOf(route: Route): string {
    if (!('ingredient' in route)) return `${this.#serverId}-${route.kind}`;
    const scopes = [route.ingredient.name, SHARED_SCOPE];
    return [this.#serverId, ...scopes.map((scope) => this.cache.revisionOf(scope))].join('-');
  }

  async #stillFails({ pathname, search, fingerprint }: PageState): Promise<boolean> {
    // The fix may be in any file. Analyzing the pantry puts all of them under watch.
    await this.#catalog()
      .analyzer.analysis()
      .catch(() => {});
    // A retry would keep a core busy for the whole time limit. An edit changes the revision anyway.
    if (fingerprint === TIMED_OUT) return true;
    const reply = await this.respond({ pathname, search, isNavigation: true }, true);
    return !reply || (reply.status ?? 200) >= 400;
  }
}

async function matchRoute(pathname: string, options: ResolvedOptions): Promise<Route> {
  if (pathname === '/') return { kind: 'index' };
  const hasSlash = pathname.endsWith('/');
  const segments = segmentsOf(hasSlash ? pathname.slice(0, -1) : pathname);
  if (!segments || !isNormalized(segments)) return { kind: 'missing' };
  if (segments[0] === INTERNAL_FOLDER) return { kind: 'shared', name: segments.slice(1).join('/') };

  const match = await findIngredient(options, segments);
  if (!match) return { kind: 'missing' };
  const { ingredient } = match;
  const [page, ...rest] = match.rest;
  if (page === undefined) {
    const location = hasSlash ? 'docs' : `./${encodeURIComponent(segments.at(-1)!)}/docs`;
    return { kind: 'redirect', location };
  }
  if (page === 'assets' && !hasSlash) return { kind: 'asset', ingredient, segments: rest };
  if ((page !== 'preview' && page !== 'docs') || rest.length > 0) return { kind: 'missing' };
  // A trailing slash would break every relative URL in the page.
  return hasSlash ? { kind: 'redirect', location: `../${page}` } : { kind: page, ingredient };
}

function htmlReply(text: string, status = 200): Reply {
  return { status, name: 'page.html', body: { text } };
}

export function redirectTo(location: string): Reply {
  return { ...htmlReply('', 302), location };
}
