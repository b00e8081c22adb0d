// `roux test` and `roux diff` run this before a preview's own scripts, so that each load of a page
// ends in the same state. src/testing/browser/tab.ts calls it.

import { frozenClock, replaceDate, seededRandom } from '../../async/freeze';

/** The page's time stops here. Timers that are due by then are awaited, and later ones never fire. */
const END_MS = 1000;
/** Browsers also slow a chain of timers to this, and it makes an endless chain reach `END_MS`. */
const MIN_DELAY_MS = 4;
const FRAME_MS = 16;

const STYLES = '* { caret-color: transparent !important }';

const loadedUrl = location.href;

const real = {
  setTimeout: setTimeout.bind(window),
  setInterval: setInterval.bind(window),
  clearTimeout: clearTimeout.bind(window),
  requestAnimationFrame: requestAnimationFrame.bind(window),
  cancelAnimationFrame: cancelAnimationFrame.bind(window),
};
const pendingTimers = new Set<number>();
const pendingFrames = new Set<number>();
/** When the latest timer was due. It is the page's time, whatever the speed of the machine. */
let elapsedMs = 0;
let isLimited = true;

function timerFunction(name: 'setTimeout' | 'setInterval'): unknown {
  return (handler: TimerHandler, delay?: number, ...args: unknown[]): number => {
    if (!isLimited || typeof handler !== 'function') return real[name](handler, delay, ...args);
    const step = Math.max(Number(delay) || 0, MIN_DELAY_MS);
    let dueMs = elapsedMs + step;
    if (dueMs > END_MS) return real.setTimeout(() => {});
    const id = real[name](() => {
      elapsedMs = dueMs;
      dueMs += step;
      if (name === 'setTimeout' || dueMs > END_MS) clearTimer(id);
      Reflect.apply(handler, window, args);
    }, delay);
    pendingTimers.add(id);
    return id;
  };
}

function clearTimer(id?: number): void {
  pendingTimers.delete(Number(id));
  real.clearTimeout(id);
}

/** Each frame takes the same share of the page's time, so a scripted animation always stops alike. */
function requestFrame(callback: FrameRequestCallback): number {
  if (!isLimited) return real.requestAnimationFrame(callback);
  const dueMs = elapsedMs + FRAME_MS;
  if (dueMs > END_MS) return real.requestAnimationFrame(() => {});
  const id = real.requestAnimationFrame(() => {
    pendingFrames.delete(id);
    callback((elapsedMs = dueMs));
  });
  pendingFrames.add(id);
  return id;
}

function cancelFrame(id: number): void {
  pendingFrames.delete(id);
  real.cancelAnimationFrame(id);
}

function isWaiting(): boolean {
  return pendingTimers.size + pendingFrames.size > 0;
}

function nextFrame(): Promise<unknown> {
  return new Promise((resolve) => real.requestAnimationFrame(resolve));
}

/** The document, and the open shadow roots in it. */
function rootsIn(root: Document | ShadowRoot): (Document | ShadowRoot)[] {
  const inner = [...root.querySelectorAll('*')].flatMap(({ shadowRoot }) => shadowRoot ?? []);
  return [root, ...inner.flatMap(rootsIn)];
}

/** Skips to the end of each animation, or to the start of an endless one. */
function stopMotion(root: Document | ShadowRoot): number {
  const running = root
    .getAnimations()
    .filter(({ playState, timeline }) => playState === 'running' && timeline === document.timeline);
  for (const animation of running) {
    const hasEnd = Number.isFinite(animation.effect?.getComputedTiming().endTime);
    if (hasEnd && animation.playbackRate !== 0) animation.finish();
    else animation.cancel();
  }
  for (const svg of root.querySelectorAll('svg')) {
    svg.pauseAnimations();
    svg.setCurrentTime(0);
  }
  for (const video of root.querySelectorAll('video')) {
    video.pause();
    if (video.currentTime > 0) video.currentTime = 0;
  }
  return running.length;
}

function loadImages(root: Document | ShadowRoot): Promise<unknown> {
  // The browser would never ask for what is below the fold.
  for (const lazy of root.querySelectorAll<HTMLImageElement>(':is(img, iframe)[loading=lazy i]'))
    lazy.loading = 'eager';
  return Promise.allSettled([...root.querySelectorAll('img')].map((image) => image.decode()));
}

/** Resolves to the page's size once it is at rest. */
async function settle(): Promise<{ width: number; height: number; loadedUrl: string }> {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(STYLES);
  document.adoptedStyleSheets.push(sheet);
  // The end of an animation may start a timer or another animation, possibly for ever.
  for (let round = 0; round < 10; round++) {
    while (isWaiting()) await nextFrame();
    await nextFrame();
    const roots = rootsIn(document);
    await Promise.all([document.fonts.ready, ...roots.map(loadImages)]);
    if (roots.map(stopMotion).every((count) => count === 0) && !isWaiting()) break;
  }
  const { scrollWidth, scrollHeight } = document.scrollingElement ?? document.documentElement;
  return { width: scrollWidth, height: scrollHeight, loadedUrl };
}

const clock = frozenClock();
const startTime = clock();
replaceDate(() => clock() + elapsedMs);
performance.now = () => clock() - startTime + elapsedMs;
Math.random = seededRandom('roux');
// A tab is used for many pages. The runner clears cookies and databases.
if (window === top && location.protocol === 'http:') {
  localStorage.clear();
  sessionStorage.clear();
  window.name = '';
}
Object.assign(window, {
  setTimeout: timerFunction('setTimeout'),
  setInterval: timerFunction('setInterval'),
  clearTimeout: clearTimer,
  clearInterval: clearTimer,
  requestAnimationFrame: requestFrame,
  cancelAnimationFrame: cancelFrame,
  __rouxHarness: { settle, resumeTimers: () => (isLimited = false) },
});
