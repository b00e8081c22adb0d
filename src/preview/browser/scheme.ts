import { one, stored } from './dom';

const system = matchMedia('(prefers-color-scheme: dark)');
const listeners = new Set<() => void>();
let chosen = stored('localStorage', 'scheme');

export function isDark(): boolean {
  return chosen ? chosen === 'dark' : system.matches;
}

export function onScheme(listener: () => void): void {
  listeners.add(listener);
  listener();
}

export function applyScheme(): void {
  document.documentElement.style.colorScheme = isDark() ? 'dark' : 'light';
  listeners.forEach((listener) => listener());
}

export function offerSchemes(): void {
  const button = one('button.scheme')!;
  onScheme(() => button.setAttribute('aria-checked', String(isDark())));
  system.addEventListener('change', applyScheme);
  button.addEventListener('click', () => {
    // Back at the system's scheme, it follows the system again.
    chosen = isDark() !== system.matches ? '' : isDark() ? 'light' : 'dark';
    stored('localStorage', 'scheme', chosen);
    applyScheme();
  });
}
