import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Track } from './outputs';

export function isFsModule(request: string): boolean {
  return /^(node:)?fs(\/promises)?$/.test(request);
}

/** `fs` or `fs.promises` for a model: what it reads counts as an input, like what it imports. */
export function trackingReads(fs: object, track: Track): object {
  return new Proxy(fs, {
    get(target, key) {
      const member: unknown = Reflect.get(target, key);
      if (key === 'promises' && member) return trackingReads(member, track);
      if (!/^read(File|dir)(Sync)?$/.test(String(key))) return member;
      return (file: unknown, ...rest: unknown[]): unknown => {
        if (file instanceof URL) track(fileURLToPath(file));
        else if (typeof file === 'string') track(path.resolve(file));
        return (member as (...args: unknown[]) => unknown)(file, ...rest);
      };
    },
  });
}
