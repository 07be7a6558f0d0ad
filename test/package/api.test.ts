// What users depend on. After a deliberate change: npm test -- test/package/api --update
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { createProgram } from '../../cli/program';
import manifest from '../../package.json';
import { root } from './install';

const dist = join(root, 'dist');
const parse = (name: string) =>
  ts.createSourceFile(name, readFileSync(join(dist, name), 'utf8'), ts.ScriptTarget.Latest);

it('exports the same names from each entry point, for import and for require', async () => {
  const lines = [];
  for (const [path, entry] of Object.entries(manifest.exports).filter(([, entry]) => entry.import)) {
    const values = Object.keys(await import(join(root, entry.import.default)));
    expect(Object.keys(require(join(root, entry.require.default))).sort()).toEqual(values.toSorted());
    const exports = parse(join('..', entry.import.types)).statements.filter(ts.isExportDeclaration);
    const declared = exports.flatMap(({ exportClause }) => exportClause.elements.map(({ name }) => name.text));
    expect(declared).toEqual(expect.arrayContaining(values));
    const names = declared.sort().map((name) => (values.includes(name) ? `  ${name}` : `  type ${name}`));
    lines.push(join('orthokit', path), ...names);
  }
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot('snapshots/exports.txt');
});

it('declares the same types', async () => {
  const printer = ts.createPrinter({ removeComments: true });
  const files = readdirSync(dist).filter((name) => name.endsWith('.d.ts'));
  const declarations = files
    .map(parse)
    .flatMap((file) =>
      file.statements
        .filter((node) => !ts.isImportDeclaration(node) && !ts.isExportDeclaration(node))
        .map((node) => printer.printNode(ts.EmitHint.Unspecified, node, file).replace(/^ +private .*\n/gm, '')),
    );
  await expect(`${declarations.sort().join('\n')}\n`).toMatchFileSnapshot('snapshots/types.txt');
});

it('has the same commands and flags', async () => {
  const lines = (await createProgram()).commands.flatMap((command) => [
    `orthokit ${command.name()} ${command.usage()}`,
    ...command.options.map(({ flags, argChoices }) => `  ${flags} ${argChoices?.join('|') ?? ''}`.trimEnd()).sort(),
  ]);
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot('snapshots/command.txt');
});
