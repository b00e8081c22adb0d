import { one, stored } from './dom';
import { applySchemeToPictures, type Scheme } from './frame-scheme';

const system = matchMedia('(prefers-color-scheme: dark)');
const listeners = new Set<(scheme: Scheme) => void>();
let chosen = stored('localStorage', 'scheme');

function systemScheme(): Scheme {
  return system.matches ? 'dark' : 'light';
}

export function currentScheme(): Scheme {
  return chosen === 'dark' || chosen === 'light' ? chosen : systemScheme();
}

export function onScheme(listener: (scheme: Scheme) => void): void {
  listeners.add(listener);
  listener(currentScheme());
}

export function applyScheme(): void {
  document.documentElement.style.colorScheme = currentScheme();
  listeners.forEach((listener) => listener(currentScheme()));
}

export function initSchemeSwitch(): void {
  const button = one('button.scheme')!;
  onScheme((scheme) => {
    button.setAttribute('aria-checked', String(scheme === 'dark'));
    applySchemeToPictures(document, scheme);
  });
  system.addEventListener('change', applyScheme);
  button.addEventListener('click', () => {
    const other = currentScheme() === 'dark' ? 'light' : 'dark';
    // Choosing the system's scheme means following the system again.
    chosen = other === systemScheme() ? '' : other;
    stored('localStorage', 'scheme', chosen);
    applyScheme();
  });
}
