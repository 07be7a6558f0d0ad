import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { describeNeeding } from './needs';

const onPath = (name: string) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name));
const candidates = process.env.ORTHOKIT_CHROMIUM
  ? [process.env.ORTHOKIT_CHROMIUM]
  : ['chromium', 'chromium-browser', 'google-chrome'].flatMap(onPath);
const executablePath = candidates.find((path) => existsSync(path));

export const describeWithChromium = (name: string, suite: () => void) =>
  describeNeeding(name, executablePath !== undefined, 'Chromium (on PATH, or named by ORTHOKIT_CHROMIUM)', suite);

/** A headless browser with an empty profile that reaches nothing but loopback. */
export function launchChromium() {
  const args = [
    '--disable-gpu',
    '--disable-quic',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  ];
  return chromium.launch({ executablePath, args });
}

/** A new page, and the list that collects its uncaught errors and console errors. */
export async function openPage(browser, viewport = { width: 1100, height: 800 }) {
  const page = await browser.newPage({ viewport });
  const errors: string[] = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  return { page, errors };
}
