import { isTerminal, printWarning, render } from './terminal';

const SPINNER_DELAY_MS = 1000;
const FRAMES = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
const CLEAR_LINE = '\r\x1b[K';

/** Runs `work`. On a terminal, a spinner and the label appear after one second. */
export async function withProgress<T>(
  label: string,
  work: (setLabel: (label: string) => void) => Promise<T>,
): Promise<T> {
  const { stderr } = process;
  const start = Date.now();
  let frame = 0;
  const timer = setInterval(() => {
    const elapsed = Date.now() - start;
    if (elapsed < SPINNER_DELAY_MS || !isTerminal(stderr)) return;
    const line = render(
      `${FRAMES[frame++ % FRAMES.length]} ${label} (${Math.floor(elapsed / 1000)} s)`,
    );
    stderr.write(CLEAR_LINE + line.slice(0, (stderr.columns || 80) - 1));
  }, 100);
  try {
    return await work((text) => (label = text));
  } finally {
    clearInterval(timer);
    if (frame > 0) stderr.write(CLEAR_LINE);
  }
}

/** The same, and then prints the warnings of `work`, sorted and each once, even if it fails. */
export function withProgressAndWarnings<T>(
  label: string,
  work: (setLabel: (label: string) => void, onWarning: (message: string) => void) => Promise<T>,
): Promise<T> {
  const warnings = new Set<string>();
  return withProgress(label, (setLabel) => work(setLabel, (it) => warnings.add(it))).finally(() => {
    const sorted = [...warnings].sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
    for (const warning of sorted) printWarning(warning);
  });
}
