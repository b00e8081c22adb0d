import { childPath } from '../io/disk';
import { Memo, recallRealPath } from '../io/memo';
import type { Task } from '../io/task';
import { TimeSlice } from '../io/time-slice';
import { LANGUAGE_OF_ENTRY_POINT, type Language } from '../model/languages';
import type { Pantry } from '../model/pantry';
import { getOwn } from '../model/records';
import { withPantry, type Settings } from '../resolution/config';
import type { Link, SourceFile } from './link';
import { Linker } from './linker';
import { Members, type Member } from './members';
import { readSourceFile } from './source-files';

/** One ingredient's reference into another. */
export interface Use {
  user: Member;
  used: Member;
  source: SourceFile;
  link: Link;
  previewOnly: boolean;
}

/** All that the entry points of a pantry reach: what the graph and the checker both stand on. */
export interface Survey {
  pantry: Pantry;
  memo: Memo;
  /** The pantry's own ingredients. Those only reached are keys of `sourcesOf`. */
  ownMembers: Member[];
  /** By real path. */
  sources: Map<string, SourceFile>;
  /** The files that make up each ingredient: its own, and those outside every ingredient. */
  sourcesOf: Map<Member, Set<SourceFile>>;
  uses: Use[];
}

interface Visit {
  member: Member;
  file: string;
  language: Language;
  owner: Member | undefined;
}

export function* survey(pantry: Pantry, given: Settings): Task<Survey> {
  const memo = new Memo();
  const settings = withPantry({ ...given, memo }, pantry);
  const members = new Members(pantry, settings);
  const linker = new Linker(pantry, members, settings);
  const result: Survey = {
    pantry,
    memo,
    ownMembers: [],
    sources: new Map(),
    sourcesOf: new Map(),
    uses: [],
  };
  const slice = new TimeSlice();
  const queue: Visit[] = [];

  function* queueEntryPoints(member: Member, isForPreview: boolean): Task<void> {
    for (const [key, language] of LANGUAGE_OF_ENTRY_POINT) {
      const entryPoint = getOwn(member.ingredient.entryPoints, key);
      if (!entryPoint || (key !== language) !== isForPreview) continue;
      const file = recallRealPath(memo, childPath(member.ingredient.path, entryPoint.filename));
      queue.push({ member, file, language, owner: (yield* members.ownerOf(file)) ?? member });
    }
  }

  function* sourcesOf(member: Member): Task<Set<SourceFile>> {
    if (!result.sourcesOf.has(member)) {
      result.sourcesOf.set(member, new Set());
      yield* queueEntryPoints(member, false);
    }
    return result.sourcesOf.get(member)!;
  }

  function* visit({ member, file, language, owner }: Visit, previewOnly: boolean): Task<void> {
    const source =
      result.sources.get(file) ?? (yield* readSourceFile(file, language, owner, linker));
    const seen = yield* sourcesOf(member);
    if (seen.has(source)) return;
    seen.add(source);
    result.sources.set(file, source);

    for (const link of source.links) {
      const used = link.target && link.target.folder !== member.folder ? link.target : undefined;
      if (used) {
        result.uses.push({ user: member, used, source, link, previewOnly });
        yield* sourcesOf(used);
      }
      if (link.file) {
        queue.push({
          member: used ?? member,
          file: link.file,
          language: source.language!,
          owner: link.target,
        });
      }
    }
  }

  for (const ingredient of Object.values(pantry.ingredients)) {
    result.ownMembers.push(members.admit(ingredient, pantry));
    yield* slice.pauseIfSpent();
  }
  // What production code reaches comes first, so all that is left is reached by previews alone.
  for (const previewOnly of [false, true]) {
    for (const member of result.ownMembers) {
      yield* previewOnly ? queueEntryPoints(member, true) : sourcesOf(member);
      for (let next; (next = queue.pop()); yield* slice.pauseIfSpent()) {
        yield* visit(next, previewOnly);
      }
    }
  }
  return result;
}
