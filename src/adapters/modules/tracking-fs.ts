import path from 'node:path';
import { fileURLToPath } from 'node:url';

export function isFsModule(request: string): boolean {
  return /^(node:)?fs(\/promises)?$/.test(request);
}

/** `fs` or `fs.promises` for a model: what it reads counts as an input, like what it imports. */
export function trackingReads(fs: object, track: (input: string) => void): object {
  function get(target: object, key: string | symbol): unknown {
    const member: unknown = Reflect.get(target, key);
    if (key === 'promises' && member) return trackingReads(member, track);
    if (!/^read(File|dir)(Sync)?$/.test(String(key))) return member;
    return (file: unknown, ...rest: unknown[]): unknown => {
      if (file instanceof URL) track(fileURLToPath(file));
      else if (typeof file === 'string') track(path.resolve(file));
      return (member as (...args: unknown[]) => unknown)(file, ...rest);
    };
  }

  return new Proxy(fs, {
    get,
    // `import * as fs` copies a getter as it is.
    getOwnPropertyDescriptor(target, key) {
      const descriptor = Reflect.getOwnPropertyDescriptor(target, key);
      return descriptor?.get && key === 'promises'
        ? { ...descriptor, get: () => get(target, key) }
        : descriptor;
    },
  });
}
