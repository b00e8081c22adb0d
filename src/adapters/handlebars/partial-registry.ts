import { getOwn } from '../../core/model/collections';

/** `Handlebars` itself, or what `Handlebars.create()` returns. */
export interface HandlebarsEnvironment {
  partials: Readonly<Record<string, unknown>>;
  registerPartial(name: string, partial: string | (() => string)): void;
  unregisterPartial(name: string): void;
  helpers?: Readonly<Record<string, unknown>>;
  registerHelper?(name: string, helper: (...args: unknown[]) => unknown): void;
}

interface Registered {
  source: string | undefined;
  isOurs: boolean;
  /** What stands in for a template that is at fault. */
  thrower?: () => never;
}

const registries = new WeakMap<HandlebarsEnvironment, PartialRegistry>();

/** Tells the partials that roux registered from the application's own, from call to call. */
export class PartialRegistry {
  readonly #lastSeen = new Map<string, Registered>();

  private constructor(private readonly handlebars: HandlebarsEnvironment) {}

  static of(handlebars: HandlebarsEnvironment): PartialRegistry {
    const registry = registries.get(handlebars) ?? new PartialRegistry(handlebars);
    registries.set(handlebars, registry);
    return registry;
  }

  get(name: string): Registered | undefined {
    const current = getOwn(this.handlebars.partials, name);
    if (current === undefined) return undefined;
    const last = this.#lastSeen.get(name);
    // Rendering swaps a partial's source for its compiled template.
    const isCompiled = typeof current === 'function' && '_setup' in current;
    if (last && (current === (last.thrower ?? last.source) || isCompiled)) return last;
    const source = typeof current === 'string' ? current : undefined;
    this.#lastSeen.set(name, { source, isOurs: false });
    return this.#lastSeen.get(name);
  }

  /** As source, so that it is compiled with the options of the template that includes it. */
  add(name: string, source: string): void {
    this.handlebars.registerPartial(name, source);
    this.#lastSeen.set(name, { source, isOurs: true });
  }

  addFault(name: string, error: unknown): void {
    const thrower = (): never => {
      throw error;
    };
    this.handlebars.registerPartial(name, thrower);
    this.#lastSeen.set(name, { source: undefined, isOurs: true, thrower });
  }

  remove(name: string): void {
    this.handlebars.unregisterPartial(name);
  }
}
