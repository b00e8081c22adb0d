import Handlebars from 'handlebars';
import once from 'lodash/once';
import { getOwn } from '../../core/model/collections';
import type { Helper, HelpersByName } from './helper-modules';
import type { HandlebarsEnvironment } from './partial-registry';

/** Helpers, and who brings them. */
export interface HelperSet {
  /** A package's name: its copies count as one. */
  owner: string;
  helpers: HelpersByName;
}

interface Registered {
  owner: string;
  helper: Helper;
}

const registries = new WeakMap<HandlebarsEnvironment, HelperRegistry>();

const builtIns = once(() => Handlebars.create().helpers);

/** Tells the helpers that roux registered from the application's own, from call to call. */
export class HelperRegistry {
  readonly #ours = new Map<string, Registered>();

  private constructor(private readonly handlebars: HandlebarsEnvironment) {}

  static of(handlebars: HandlebarsEnvironment): HelperRegistry {
    const registry = registries.get(handlebars) ?? new HelperRegistry(handlebars);
    registries.set(handlebars, registry);
    return registry;
  }

  /** All of them, or none if two owners bring one name. Among copies, the first wins. */
  add(sets: readonly HelperSet[]): void {
    const owners = new Set(sets.map(({ owner }) => owner));
    const current = [...this.#ours].filter(([name]) => !this.#isApplications(name));
    const next = new Map(current.filter(([, { owner }]) => !owners.has(owner)));
    for (const { owner, helpers } of sets) {
      for (const [name, helper] of helpers) {
        if (this.#isApplications(name)) continue;
        const other = next.get(name)?.owner;
        if (other === undefined) next.set(name, { owner, helper });
        else if (other !== owner) {
          throw new Error(
            `The helper "${name}" comes from both "${other}" and "${owner}", but Handlebars holds ` +
              'one helper a name. Rename one, or register your own under that name, which wins.',
          );
        }
      }
    }

    // Another copy of the package may still need a name that this one lacks, so none is taken away.
    for (const [name, registered] of next) {
      this.#ours.set(name, registered);
      this.handlebars.registerHelper?.(name, registered.helper);
    }
  }

  #isApplications(name: string): boolean {
    const helper = getOwn(this.handlebars.helpers ?? {}, name);
    if (typeof helper !== 'function' || helper === this.#ours.get(name)?.helper) return false;
    // Each Handlebars has functions of its own for `if` and `log`.
    return String(helper) !== String(getOwn(builtIns(), name));
  }
}
