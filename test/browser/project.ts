import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build as buildPackage } from 'tsup';
import { build as buildWithVite, createLogger } from 'vite';
import { afterAll, beforeAll, vi } from 'vitest';
import manifest from '../../package.json';
import configurations from '../../tsup.config';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** A user's project outside the checkout, with the package's browser build and its dependencies installed. */
export function useProject(otherPackages = []) {
  const folder = mkdtempSync(join(tmpdir(), 'orthokit-browser-'));
  beforeAll(async () => {
    const installed = join(folder, 'node_modules', 'orthokit');
    const browser = configurations.find(({ platform }) => platform === 'browser');
    await buildPackage({ ...browser, config: false, outDir: join(installed, browser.outDir) });
    cpSync(join(root, 'package.json'), join(installed, 'package.json'));
    for (const name of [...Object.keys(manifest.dependencies), ...otherPackages]) {
      const link = join(folder, 'node_modules', name);
      mkdirSync(dirname(link), { recursive: true });
      symlinkSync(join(root, 'node_modules', name), link);
    }
  });
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Vite with no configuration. Where it meets one of Node's modules it warns, and bundles an empty stand-in. */
export async function viteBuild(folder, build = {}) {
  // It warns only in production, and vitest has set 'test'.
  vi.stubEnv('NODE_ENV', 'production');
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const customLogger = { ...createLogger('error'), warn, warnOnce: warn };
  const { output } = await buildWithVite({ root: folder, configFile: false, customLogger, logLevel: 'warn', build });
  return { output, warnings };
}
