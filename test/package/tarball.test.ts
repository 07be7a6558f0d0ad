import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { describeWithAddon } from '../support/backends';
import { NPM_INSTALL, root, useInstalledTarball, useUserProject } from './install';
import { copyUserFiles, expectMainJob } from './main-job';

/** The newest line of Node with long-term support. */
const NEWEST_LTS = 26;

const project = useInstalledTarball();
const tool = (name: string) => `"${join(root, 'node_modules/.bin', name)}"`;

describeWithAddon('the tarball, installed with scripts off', () => {
  it('runs the main job on the native back end', () => expectMainJob(project, 'native'));

  describe(`on Node ${NEWEST_LTS}`, () => {
    const other = useUserProject();
    beforeAll(() => other.run(`${NPM_INSTALL} node@${NEWEST_LTS}`));

    it('runs it with the same addon', async () => {
      const node = `"${join(other.folder, 'node_modules/.bin/node')}"`;
      expect(await project.run(`${node} --version`)).toMatch(`v${NEWEST_LTS}.`);
      await expectMainJob(project, 'native', node);
    });
  });
});

describe('the tarball', () => {
  it('passes publint', async () => {
    expect(await project.run(`${tool('publint')} run --strict orthokit.tgz`)).toContain('All good');
  });

  it('passes arethetypeswrong', async () => {
    expect(await project.run(`${tool('attw')} orthokit.tgz`)).toContain('No problems found');
  });

  it('brings only the matrix libraries and the addon’s headers with it', () => {
    const names = readdirSync(join(project.folder, 'node_modules')).filter((name) => !name.startsWith('.'));
    const expected = /^(orthokit|ml-matrix|ml-array-\w+|is-any-array|sparse-matrix|node-addon-api)$/;
    expect(names.filter((name) => !expected.test(name))).toEqual([]);
  });

  it('has a licence notice for every package that it bundles', () => {
    const dist = join(project.installed, 'dist');
    const scripts = readdirSync(dist, { recursive: true }).filter((name) => /\.c?js$/.test(name));
    const code = scripts.map((name) => readFileSync(join(dist, name), 'utf8')).join('\n');
    // esbuild heads each module with its path.
    const bundled = new Set(
      [...code.matchAll(/^\/\/ .*node_modules\/((?:@[^/]+\/)?[^/]+)\//gm)].map(([, name]) => name),
    );
    const notices = readFileSync(join(dist, 'THIRD-PARTY-NOTICES.txt'), 'utf8');
    expect(bundled).toContain('commander');
    expect([...bundled].filter((name) => !notices.includes(`\n${name} `))).toEqual([]);
  });

  it('draws a plot with the libraries that it bundles', async () => {
    await project.run('orthokit solve gallery:laplace2d:10x10 --plot history.svg');
    expect(readFileSync(join(project.folder, 'history.svg'), 'utf8')).toMatch(/<svg.*<path/s);
  });
});

describe('the types', () => {
  const tsc = `${tool('tsc')} --strict --target es2022 --module nodenext`;
  beforeAll(() => copyUserFiles(project));

  it('stand alone, for import and for require', async () => {
    await project.run(`cp own-types.ts own-types.cts && ${tsc} --noEmit own-types.ts own-types.cts`);
  });

  it('accept the matrices of ml-matrix, sparse-matrix, ml-sparse-matrix and mathjs, which then work', async () => {
    project.link('ml-sparse-matrix', 'mathjs');
    await project.run(`${tsc} --skipLibCheck foreign-types.ts`);
    const near = (value: number) => expect.closeTo(value, 7);
    const identity = [[1, 0].map(near), [0, 1].map(near)];
    const expected = {
      identity,
      fit: [1, 1].map(near),
      largest: near((5 + Math.sqrt(5)) / 2),
      norm: near(Math.sqrt(5)),
    };
    expect(await project.json('node foreign-types.js')).toEqual(Array(7).fill(expected));
  });
});
