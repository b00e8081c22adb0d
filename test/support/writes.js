const fs = require('node:fs');

const WRITES = `appendFile chmod copyFile lchown link mkdir rename rm rmdir symlink truncate unlink
  writeFile`.split(/\s+/);

/** Calls `before(index)` before each write to the disk. Returns a function that stops it and returns the count. */
function onEachWrite(before) {
  let [count, isNested] = [0, false];
  const originals = WRITES.map((name) => [`${name}Sync`, fs[`${name}Sync`]]);
  for (const [name, original] of originals) {
    fs[name] = (...args) => {
      if (isNested) return original(...args);
      isNested = true;
      try {
        before(count++);
        return original(...args);
      } finally {
        isNested = false;
      }
    };
  }
  return () => {
    Object.assign(fs, Object.fromEntries(originals));
    return count;
  };
}

// Loaded with `node --require`, this file sends the process a signal at the given write.
if (process.env.SIGNAL_AT_WRITE) {
  const [signal, at] = process.env.SIGNAL_AT_WRITE.split(' ');
  onEachWrite((index) => index === Number(at) && process.kill(process.pid, signal));
}

module.exports = { onEachWrite };
