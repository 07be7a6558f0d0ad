import { defineConfig, type Options } from 'tsup';

const browserEntries = { index: 'index.ts', problems: 'problems.ts', io: 'io.ts' };
const libraryEntries = { ...browserEntries, node: 'node.ts', mpi: 'mpi.ts' };

// Splitting gives the entries one copy of the classes and of the chosen back end.
const shared: Options = {
  target: 'es2022',
  splitting: true,
  external: ['koffi'],
  removeNodeProtocol: false,
  silent: true,
};

export default defineConfig([
  { ...shared, format: 'esm', entry: { ...libraryEntries, cli: 'cli/main.ts' }, dts: { entry: libraryEntries } },
  { ...shared, format: 'cjs', entry: libraryEntries, dts: true, shims: true },
  { ...shared, format: 'esm', entry: browserEntries, platform: 'browser', outDir: 'dist/browser' },
]);
