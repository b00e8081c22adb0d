import type { PantryPlace } from '../discovery/place';
import type { Language } from '../model/languages';
import type { Pantry } from '../model/pantry';
import type { Reference, ScanError } from '../scan/reference';
import type { Member } from './members';

/** A file that an entry point reaches. */
export interface SourceFile {
  /** Its real path. */
  file: string;
  /** None for a file that names no other, such as a picture. */
  language: Language | undefined;
  /** None for a file outside every ingredient. */
  owner: Member | undefined;
  links: Link[];
  inlinePartials: string[];
  /** Why it could not be parsed. */
  fault?: ScanError;
}

/** Where a reference leads. Nothing is set for one that leads out to a plain package or a URL. */
export interface Destination {
  /** The real path of the file. */
  file?: string;
  /** The ingredient that it leads into, even where it breaks a rule. */
  target?: Member;
  /** It gives the way to a file, not an ingredient path. */
  isFilePath?: boolean;
  /** What `resolveRequest` throws for it. */
  error?: Error;
  miss?: Miss;
}

export type Link = Reference & Destination;

/** What a reference that leads nowhere asked for. */
export type Miss =
  | { kind: 'file'; base: string }
  | { kind: 'ingredient'; base: string; pantry: Pantry | PantryPlace; name: string }
  | { kind: 'package'; base: string; name: string };
