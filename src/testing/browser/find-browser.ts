import path from 'node:path';
import { isFile } from '../../fs/disk';

const COMMANDS = [
  'google-chrome',
  'google-chrome-stable',
  'chromium',
  'chromium-browser',
  'microsoft-edge',
  'microsoft-edge-stable',
];
const MAC_APPS = ['Google Chrome', 'Chromium', 'Microsoft Edge'];
const WINDOWS_PROGRAMS = [
  'Google/Chrome/Application/chrome.exe',
  'Chromium/Application/chrome.exe',
  'Microsoft/Edge/Application/msedge.exe',
];

export const BROWSER_FIX = 'pass --browser with the path of Chrome, Edge or Chromium';

/**
 * Playwright's channels look only in fixed places, and miss a Linux distribution's Chromium.
 *
 * @param playwrightPath Where `playwright install` puts Chromium. It comes last, since it loads Playwright.
 */
export function findBrowser(given: string | undefined, playwrightPath: () => string): string {
  const chosen = given ?? (process.env.CHROME_PATH || undefined);
  if (chosen !== undefined) {
    const file = [path.resolve(chosen), ...onPath(chosen)].find(isFile);
    if (file) return file;
    const source = given === undefined ? ' (from CHROME_PATH)' : '';
    throw new Error(`There is no browser at "${chosen}"${source}: ${BROWSER_FIX}.`);
  }
  const installed = [...COMMANDS.flatMap(onPath), ...installPaths()].find(isFile);
  const file = installed ?? [playwrightPath()].find(isFile);
  if (file) return file;
  throw new Error('No Chrome, Edge or Chromium was found: install one, or pass --browser <path>.');
}

function onPath(command: string): string[] {
  const folders = process.env.PATH?.split(path.delimiter).filter(Boolean) ?? [];
  return folders.map((folder) => path.resolve(folder, command));
}

function installPaths(): string[] {
  const { HOME = '', LOCALAPPDATA, PROGRAMFILES, 'PROGRAMFILES(X86)': x86 } = process.env;
  const inEach = (folders: (string | undefined)[], file: string): string[] =>
    folders.flatMap((folder) => (folder ? path.join(folder, file) : []));
  if (process.platform === 'win32')
    return WINDOWS_PROGRAMS.flatMap((file) => inEach([LOCALAPPDATA, PROGRAMFILES, x86], file));
  if (process.platform !== 'darwin') return [];
  return MAC_APPS.flatMap((app) =>
    inEach(['/', HOME], `Applications/${app}.app/Contents/MacOS/${app}`),
  );
}
