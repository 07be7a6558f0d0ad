import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { build as buildWithEsbuild } from 'esbuild';
import { build as buildWithVite } from 'vite';
import { beforeAll, expect, it } from 'vitest';
import { describeWithAddon } from '../support/backends';
import { ADDON, useInstalledTarball, useUserProject } from './install';
import { copyUserFiles, runLibraryJob } from './main-job';

function esbuild(entry: string, format: 'esm' | 'cjs') {
  return async (folder: string, outfile: string) => {
    const options = { absWorkingDir: folder, entryPoints: [entry], outfile, format };
    const { warnings } = await buildWithEsbuild({ ...options, bundle: true, minify: true, platform: 'node' });
    expect(warnings).toEqual([]);
  };
}

async function vite(root: string, entryFileNames: string) {
  const rolldownOptions = { output: { entryFileNames, codeSplitting: false } };
  const build = { ssr: 'import.mjs', outDir: '.', emptyOutDir: false, rolldownOptions };
  await buildWithVite({ root, configFile: false, logLevel: 'error', ssr: { noExternal: true }, build });
}

const BUNDLERS = {
  'esbuild.mjs': esbuild('import.mjs', 'esm'),
  'esbuild.cjs': esbuild('import.mjs', 'cjs'),
  'esbuild-require.cjs': esbuild('require.cjs', 'cjs'),
  'vite.mjs': vite,
};

describeWithAddon('a user’s bundle for Node', () => {
  const project = useInstalledTarball();
  const elsewhere = useUserProject();
  beforeAll(() => copyUserFiles(project));

  it.each(Object.keys(BUNDLERS))('finds the addon, and runs without it (%s)', async (name) => {
    await BUNDLERS[name](project.folder, name);
    expect(await runLibraryJob(project, `node ${name}`)).toMatchObject({ name: 'native' });

    copyFileSync(join(project.folder, name), join(elsewhere.folder, name));
    const alone = await runLibraryJob(elsewhere, `node ${name}`);
    expect(alone).toMatchObject({ name: 'portable', reason: expect.stringContaining('ORTHOKIT_ADDON') });
    const env = { ORTHOKIT_ADDON: join(project.installed, ADDON) };
    expect(await runLibraryJob(elsewhere, `node ${name}`, { env })).toMatchObject({ name: 'native' });
  });
});
