// The interface between a Fractal project and the rewriting of one template.

import type { Edit } from '../../../fs/splice';

export interface RewriteHost {
  /** The arguments of `rouxRender` for a handle, with its `@`. It notes one that is not known. */
  renderTargetOf(handle: string, offset: number): { name: string; example?: string } | undefined;
  /** Whether the project registers its own helper, filter or tag of that name. */
  isOverridden(name: string): boolean;
  noteComputed(offset: number): void;
  note(text: string, offset: number): void;
}

/** The edits that replace Fractal's `render` and `path`. */
export type Rewriter = (text: string, host: RewriteHost) => Edit[];

export function noteUnsupported(name: string, offset: number, host: RewriteHost): void {
  host.note(`roux has nothing like Fractal's "${name}". Remove it, or write your own.`, offset);
}
