// The licence notices that must travel with the packages that are bundled into dist/.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The folders of the packages that have code in the output, after tree shaking. */
function bundledFolders(metafiles) {
  const inputs = metafiles.flatMap(({ outputs }) =>
    Object.values(outputs).flatMap((file) => Object.entries(file.inputs)),
  );
  const folderOf = (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [];
  return new Set(inputs.flatMap(([path, { bytesInOutput }]) => (bytesInOutput > 0 ? folderOf(path) : [])));
}

function noticeOf(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  if (files.length === 0 && license === undefined)
    throw new Error(`${name} states no licence, so it cannot be bundled.`);
  const texts = files.map((file) => readFileSync(join(folder, file), 'utf8').trim());
  const unwritten = `By ${author?.name ?? author}. The package names its licence, and holds no text of it.`;
  return [`${name} ${version} (${license})`, ...(texts.length > 0 ? texts : [unwritten])].join('\n\n');
}

/** From esbuild's metafiles. */
export function licenceNotices(metafiles) {
  const notices = [...bundledFolders(metafiles)].map(noticeOf).sort();
  const opening = 'The files in this folder hold code from these packages, each under its own licence.';
  return `${[opening, ...notices].join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}
