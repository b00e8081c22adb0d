const { execFileSync } = require('node:child_process');

const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/**
 * Runs the contenders in turn, round after round, and returns each one's median in ms.
 * A contender is a function, or `{ run, rounds?, calls? }` for one that is very slow or very quick.
 * `warmUps` untimed calls come first, except for a contender with its own `rounds`.
 */
async function race(contenders, rounds, { warmUps = 0 } = {}) {
  const entries = Object.entries(contenders).map(([name, contender]) => ({
    name,
    rounds,
    calls: 1,
    times: [],
    ...(typeof contender === 'function' ? { run: contender } : contender),
  }));
  for (const entry of entries.filter((each) => each.rounds === rounds)) {
    for (let call = 0; call < warmUps; call++) await entry.run();
  }
  for (let round = 0; round < rounds; round++) {
    // Each pays for the garbage of the one before, so the order changes from round to round.
    const running = entries.filter((each) => round < each.rounds);
    for (const entry of round % 2 === 0 ? running : running.reverse()) {
      const start = performance.now();
      for (let call = 0; call < entry.calls; call++) await entry.run();
      entry.times.push((performance.now() - start) / entry.calls);
    }
  }
  return Object.fromEntries(entries.map(({ name, times }) => [name, median(times)]));
}

function runNode(script) {
  return execFileSync(process.execPath, ['-e', script], { cwd: __dirname, encoding: 'utf8' });
}

/** The peak resident memory, in MB, of a new process that runs `script`. */
function peakMemory(script) {
  // Linux carries `maxRSS` over from the parent process, so the child reads its own figure there.
  const report = `process.on('exit', () => console.log(process.platform === 'linux'
    ? /VmHWM:\\s*(\\d+)/.exec(require('fs').readFileSync('/proc/self/status', 'utf8'))[1]
    : process.resourceUsage().maxRSS));`;
  return Number(runNode(report + script)) / 1024;
}

const figure = (value) => value.toLocaleString('en', { maximumSignificantDigits: 3 });

/** Prints a figure, and whether it meets its target of `atLeast` or `atMost`. */
function report(work, value, unit, { atLeast, atMost } = {}) {
  const isMet = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
  const bound = atLeast ?? atMost;
  const target =
    bound === undefined
      ? ''
      : `${atLeast ? '≥' : '≤'} ${figure(bound)} ${isMet ? 'met' : 'MISSED'}`;
  console.log(`  ${work.padEnd(58)} ${`${figure(value)}${unit}`.padStart(16)}  ${target}`);
  if (!isMet) process.exitCode = 1;
}

function heading(title, times = {}) {
  const medians = Object.entries(times).map(([name, time]) => `${name} ${figure(time)} ms`);
  console.log(`\n${title}${medians.length > 0 ? `: ${medians.join(', ')}` : ''}`);
}

module.exports = { race, median, runNode, peakMemory, report, heading };
