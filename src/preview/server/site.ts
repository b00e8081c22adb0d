import { randomUUID } from 'node:crypto';
import once from 'lodash/once';
import { LIVE_ADDRESSES } from '../catalog/addresses';
import type { Catalog } from '../catalog/catalog';
import type { Project } from '../render/project';
import { RenderError, VariantNotFoundError, TimeoutError } from '../render/failure';
import type { Outputs } from '../render/outputs';
import type { Renderer } from '../render/renderer';
import { digest, OWN_FILES } from '../render/urls';
import { failurePage } from './failure-page';
import { htmlReply, redirectTo, type Reply } from './http';
import { FAILED, LIVE_SCRIPT, OVERRAN, rootOf, withLiveScript, type PageState } from './live';
import { routeOf, type Route } from './routes';

export interface Visit {
  pathname: string;
  /** The URL's query, with its `?`, or `''`. */
  search: string;
  /** A browser is about to show the answer as a page. */
  isNavigation: boolean;
}

/** What the server answers to each URL, and whether an open page still shows that. */
export class Site {
  /** A page from before a restart is out of date. */
  readonly #run = randomUUID().slice(0, 8);

  /** Loaded on first use: a preview needs none of its parsers. */
  readonly #catalog = once((): Catalog => {
    const module = require('../catalog/catalog') as typeof import('../catalog/catalog');
    return new module.Catalog(this.project, this.outputs, LIVE_ADDRESSES, this.renderer);
  });

  constructor(
    private readonly project: Project,
    private readonly outputs: Outputs,
    private readonly renderer: Renderer,
  ) {}

  /** For a URL that is not the catalog's: nothing if it can be passed on, or else a 404 page. */
  async answer(visit: Visit, canPassOn: boolean): Promise<Reply | undefined> {
    let revision = this.#run;
    try {
      const route = await routeOf(visit.pathname, this.project);
      // Before the work, so that an edit during it leaves the page out of date.
      revision = this.#revisionOf(route);
      const reply = await this.#answer(route, visit, revision);
      if (reply || canPassOn) return reply;
      const failure = new RenderError('The catalog has nothing at this address.');
      return this.#failureReply(404, 'Not found', failure, visit, revision);
    } catch (error) {
      const failure = RenderError.of(error);
      const [status, title] =
        failure instanceof VariantNotFoundError
          ? [404, 'No such variant']
          : [500, 'This cannot be shown'];
      return this.#failureReply(status, title, failure, visit, revision);
    }
  }

  async isCurrent(state: PageState): Promise<boolean> {
    const { pathname, revision, content } = state;
    const hasFailed = content === FAILED || content === OVERRAN;
    try {
      const route = await routeOf(pathname, this.project);
      if (revision !== this.#revisionOf(route)) return false;
      if (route.kind === 'index' || route.kind === 'docs') {
        return content === digest(await this.#catalogPage(route));
      }
    } catch {
      if (!hasFailed) return false;
    }
    return !hasFailed || this.#stillFails(state);
  }

  /** The mend may lie anywhere, and may have been saved already: watch it all, then try again. */
  async #stillFails({ pathname, search, content }: PageState): Promise<boolean> {
    await this.#catalog()
      .analysis()
      .catch(() => {});
    // Another try would keep a core busy for the whole time limit. An edit raises the revision.
    if (content === OVERRAN) return true;
    const reply = await this.answer({ pathname, search, isNavigation: true }, true);
    return !reply || (reply.status ?? 200) >= 400;
  }

  async #answer(route: Route, visit: Visit, revision: string): Promise<Reply | undefined> {
    const { pathname, search, isNavigation } = visit;
    switch (route.kind) {
      case 'missing':
        return undefined;
      case 'redirect':
        return redirectTo(route.location + search);
      case 'own': {
        const body =
          route.name === 'live.js'
            ? { file: LIVE_SCRIPT }
            : ((await this.renderer.sharedAsset(route.name)) ??
              (await this.#catalog().ownFile(route.name, new URLSearchParams(search))));
        return body && { name: route.name, body };
      }
      case 'asset': {
        const body = await this.renderer.asset(route.ingredient, route.way);
        return body && { name: route.way.at(-1)!, body };
      }
      case 'preview': {
        const query = new URLSearchParams(search);
        const { renderer } = this;
        const page = renderer.preview(route.ingredient, {
          variant: query.get('variant') ?? undefined,
          modelPath: query.get('modelPath') ?? undefined,
        });
        // A browser asks for these next, and would hide their errors.
        const assets = isNavigation ? renderer.expectCompiled(route.ingredient) : undefined;
        assets?.catch(() => {});
        const html = await page;
        await assets;
        const isCustom =
          route.ingredient.entryPoints.preview ?? (await renderer.compiled.declared()).template;
        const isVerbatim = isCustom && !isNavigation;
        return htmlReply(
          isVerbatim ? html : withLiveScript(html, { pathname, search, revision, content: '' }),
        );
      }
      default: {
        const html = await this.#catalogPage(route);
        return htmlReply(
          withLiveScript(html, { pathname, search, revision, content: digest(html) }),
        );
      }
    }
  }

  #catalogPage(route: Route): Promise<string> {
    const catalog = this.#catalog();
    return route.kind === 'docs' ? catalog.docsPage(route.ingredient) : catalog.indexPage();
  }

  #revisionOf(route: Route): string {
    if (!('ingredient' in route)) return `${this.#run}-${route.kind}`;
    const owners = [route.ingredient.name, OWN_FILES];
    return [this.#run, ...owners.map((owner) => this.outputs.revisionOf(owner))].join('-');
  }

  #failureReply(
    status: number,
    title: string,
    failure: RenderError,
    { pathname, search }: Visit,
    revision: string,
  ): Reply {
    const html = failurePage(title, failure, this.project, rootOf(pathname));
    const content = failure instanceof TimeoutError ? OVERRAN : FAILED;
    return htmlReply(withLiveScript(html, { pathname, search, revision, content }), status);
  }
}
