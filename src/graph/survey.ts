import type { PantryHome } from '../declarations/manifest';
import { isFile } from '../io/disk';
import { recall, recallRealPath, type Memo } from '../io/memo';
import type { Task } from '../io/task';
import { TimeSlice } from '../io/time-slice';
import type { Language } from '../model/languages';
import type { Pantry } from '../model/pantry';
import type { Settings } from '../resolution/config';
import { allLinksOf, type Link, type SourceFile } from './link';
import type { Linker } from './linker';
import type { Member } from './members';
import { Sources, type Keep } from './sources';
import type { StartingPoint, StartingPoints } from './starting-points';

/** What needs a file first: an application's build, else its type check, else a preview. */
export type Stage = 'build' | 'types' | 'preview';

/** One ingredient's reference into another. */
export interface Use {
  user: Member;
  used: Member;
  source: SourceFile;
  link: Link;
  stage: Stage;
}

/** All that the entry points of a pantry reach: what the graph and the checker both stand on. */
export interface Survey {
  pantry: Pantry;
  home: PantryHome | undefined;
  memo: Memo;
  keep: Keep;
  linker: Linker;
  startingPoints: StartingPoints;
  /** The pantry's own ingredients. Those only reached are keys of `sourcesOf`. */
  ownMembers: Member[];
  /** By real path. */
  sources: Map<string, SourceFile>;
  /** The files that make up each ingredient: its own, and those outside every ingredient. */
  sourcesOf: Map<Member, Set<SourceFile>>;
  /** The real paths of the entry points and of the declared files. */
  roots: Set<string>;
  /** The real paths of the files that no build loads. */
  outsideBuild: Set<string>;
  uses: Use[];
  /** Those of `alsoRead` that nothing reaches. They count for neither the graph nor the checker. */
  unreached: SourceFile[];
}

interface Visit {
  member: Member;
  file: string;
  language: Language | undefined;
  owner: Member | undefined;
}

/** @param alsoRead Absolute paths of files to link even if nothing reaches them, such as tests. */
export function* survey(
  pantry: Pantry,
  settings: Settings,
  { alsoRead = [] }: { alsoRead?: readonly string[] } = {},
): Task<Survey> {
  const sources = new Sources(pantry, settings);
  const result = yield* surveyOf(sources);
  for (const given of alsoRead) {
    const file = recallRealPath(sources.memo, given);
    if (sources.known(file)) continue;
    const owner = yield* sources.members.ownerOf(file);
    result.unreached.push(yield* sources.read(file, undefined, owner));
  }
  return result;
}

/** Reads only what `files` has not read yet. */
export function* surveyOf(files: Sources): Task<Survey> {
  const { pantry, home, memo, keep, linker, members, startingPoints } = files;
  const result: Survey = {
    ...{ pantry, home, memo, keep, linker, startingPoints },
    ownMembers: [],
    sources: new Map(),
    sourcesOf: new Map(),
    roots: new Set(),
    outsideBuild: new Set(),
    uses: [],
    unreached: [],
  };
  const slice = new TimeSlice();
  const queue: Visit[] = [];
  const typeQueue: Visit[] = [];

  function* enqueue(member: Member, points: StartingPoint[], fallback?: Member): Task<void> {
    for (const { file: given, language } of points) {
      const file = recallRealPath(memo, given);
      const owner = files.known(file)?.owner ?? (yield* members.ownerOf(file)) ?? fallback;
      result.roots.add(file);
      queue.push({ member, file, language, owner });
    }
  }

  function* admit(member: Member): Task<void> {
    if (result.sourcesOf.has(member)) return;
    result.sourcesOf.set(member, new Set());
    yield* enqueue(member, startingPoints.entryPointsOf(member, false), member);
  }

  function* visit({ member, file, language, owner }: Visit, stage: Stage): Task<void> {
    const source = files.known(file) ?? (yield* files.read(file, language, owner));
    const seen = result.sourcesOf.get(member)!;
    if (seen.has(source)) return;
    seen.add(source);
    if (stage !== 'build' && !result.sources.has(file)) result.outsideBuild.add(file);
    result.sources.set(file, source);

    for (const link of allLinksOf(source)) {
      if (link.isRepeat) continue;
      const isLater = stage === 'build' && link.kind === 'type';
      const used = link.target && link.target.folder !== member.folder ? link.target : undefined;
      if (used) {
        result.uses.push({ user: member, used, source, link, stage: isLater ? 'types' : stage });
        yield* admit(used);
      }
      if (link.file && !link.isData) {
        const next = {
          member: used ?? member,
          file: link.file,
          language: source.language,
          owner: link.target,
        };
        (isLater ? typeQueue : queue).push(next);
      }
    }
  }

  function* drain(stage: Stage): Task<void> {
    for (let next; (next = queue.pop() ?? (stage === 'types' && typeQueue.pop()));) {
      yield* visit(next, stage);
      yield* slice.pauseIfSpent();
    }
  }

  for (const ingredient of Object.values(pantry.ingredients)) {
    result.ownMembers.push(members.admit(ingredient, pantry));
    yield* slice.pauseIfSpent();
  }
  // What a build reaches comes first, so all that is left is reached by a later stage alone.
  for (const member of result.ownMembers) {
    yield* admit(member);
    yield* drain('build');
  }
  yield* drain('types');
  for (const member of result.sourcesOf.keys()) {
    const shared = startingPoints.sharedFilesOf(member);
    yield* enqueue(
      member,
      shared.filter(({ file }) => recall(memo, isFile, file)),
    );
    if (member.isOwn) yield* enqueue(member, startingPoints.entryPointsOf(member, true), member);
    yield* drain('preview');
  }
  return result;
}
