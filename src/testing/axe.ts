import type { Result, RunOptions as AxeOptions } from 'axe-core';
import memoize from 'lodash/memoize';
import { declaredAxeIgnore } from '../core/declarations/declarations';
import { MANIFEST } from '../core/declarations/manifest';
import { isRecord } from '../core/model/arguments';
import { INGREDIENT_FILE } from '../core/model/entry-points';
import { nearestName } from '../core/model/hints';
import type { Ingredient } from '../core/model/ingredient';
import { childPath } from '../fs/disk';
import { unlessUnreadable, readSource } from '../languages/read-source';
import { readFrontMatter } from '../markdown/front-matter';
import { readPackage } from '../preview/render/entry-files';
import { RenderError } from '../preview/render/errors';
import { isDocument } from '../preview/render/page-html';
import { loadPeer } from '../preview/render/peers';
import { INTERNAL_FOLDER } from '../preview/render/urls';
import type { Inspect, Problem } from './browser/tab';
import type { RunOptions } from './run';
import type { PreviewPage } from './site';

/** These are about the layout of a whole page, and would fail nearly every component. */
const LAYOUT_RULES = ['landmark-one-main', 'page-has-heading-one', 'region'];
/** These are about the page around a fragment, which is not the ingredient's. */
const DOCUMENT_RULES = ['document-title', 'html-has-lang'];

const SCRIPT_PATH = `${INTERNAL_FOLDER}/axe.js`;
const MAX_ELEMENTS = 5;

/** Runs axe-core on previews, without the rules that the pantry or the ingredient ignores. */
export class AxeChecker {
  readonly #source: string;
  readonly #ruleIds: string[];
  readonly #ignoredByPantry: string[];

  constructor(private readonly run: RunOptions) {
    const { options } = run;
    const axe = loadPeer<typeof import('axe-core')>(['axe-core'], options, 'check accessibility');
    this.#source = axe.source;
    this.#ruleIds = axe.getRules().map(({ ruleId }) => ruleId);
    const declared = declaredAxeIgnore(readPackage(options, () => {}));
    this.#ignoredByPantry = this.#knownRules(declared, childPath(options.folder, MANIFEST));
  }

  inspector(ingredient: Ingredient, { markup }: PreviewPage): Inspect<Problem[]> {
    const isOwnDocument = isDocument(markup) && !ingredient.entryPoints.preview;
    const ignored = [
      ...LAYOUT_RULES,
      ...(isOwnDocument ? [] : DOCUMENT_RULES),
      ...this.#ignoredByPantry,
      ...this.#ignoredBy(ingredient),
    ];
    const options: AxeOptions = {
      rules: Object.fromEntries(ignored.map((id) => [id, { enabled: false }])),
      resultTypes: ['violations'],
      iframes: false,
      preload: false,
    };
    return async ({ page, files }) => {
      // From a URL, the browser compiles it once for all the pages of a tab.
      files.set(SCRIPT_PATH, { text: this.#source });
      const violations = await page.evaluate<Result[]>(`(async () => {
        __rouxHarness.resumeTimers();
        await new Promise((onload, onerror) => {
          const src = location.origin + '/${SCRIPT_PATH}';
          document.head.append(Object.assign(document.createElement('script'), { src, onload, onerror }));
        });
        return (await axe.run(${JSON.stringify(options)})).violations;
      })()`);
      return violations.map((each) => ({ kind: 'axe', message: messageOf(each) }));
    };
  }

  readonly #ignoredBy = memoize((ingredient: Ingredient): string[] => {
    const file = childPath(ingredient.path, INGREDIENT_FILE);
    const { fields, error } = readFrontMatter(unlessUnreadable(() => readSource(file)) ?? '');
    if (error) this.#warn(new RenderError(error.message, file, error));
    if (fields.axe === undefined) return [];
    const ids = isRecord(fields.axe) ? fields.axe.ignore : undefined;
    if (Array.isArray(ids)) return this.#knownRules(ids.map(String), file);
    this.#warn(new RenderError('Write "axe" as in "axe: { ignore: [color-contrast] }".', file));
    return [];
  });

  /** axe throws for an unknown rule, and the rules differ between its releases. */
  #knownRules(ids: string[], file: string): string[] {
    return ids.filter((id) => {
      if (this.#ruleIds.includes(id)) return true;
      const nearest = nearestName(id, this.#ruleIds);
      const hint = nearest ? ` Did you mean "${nearest}"?` : '';
      this.#warn(new RenderError(`axe-core has no rule "${id}".${hint}`, file));
      return false;
    });
  }

  #warn(warning: RenderError): void {
    this.run.onWarning(warning.describe());
  }
}

function messageOf({ id, help, helpUrl, nodes }: Result): string {
  const elements = nodes.slice(0, MAX_ELEMENTS).map(({ target, any, all, none }) => {
    // Any one of the checks in `any` would pass the rule, so several of them are no single cause.
    const causes = [...(any.length === 1 ? any : []), ...all, ...none];
    return [target.flat().join(' '), ...causes.map(({ message }) => message)].join(': ');
  });
  if (nodes.length > MAX_ELEMENTS) elements.push(`and ${nodes.length - MAX_ELEMENTS} more`);
  return [`${id}: ${help}`, ...elements, helpUrl.replace(/\?.*/, '')].join('\n');
}
