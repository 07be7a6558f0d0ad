import type { MatrixFormat } from './matrix-file';

export function isGzipName(name: string): boolean {
  return /\.gz$/i.test(name);
}

/** In lower case, without the dot, and looking through a final .gz. */
export function extensionOf(name: string): string {
  return /\.(\w+)$/.exec(name.toLowerCase().replace(/\.gz$/, ''))?.[1] ?? '';
}

export function formatByName(name: string): MatrixFormat | undefined {
  const extension = extensionOf(name);
  if (extension === 'npy' || extension === 'npz') return extension;
  if (/^(mtx|mm)$/.test(extension)) return 'matrix-market';
  if (/^(hb|rb|[rcpi][surhz][ae])$/.test(extension)) return 'harwell-boeing';
  return /^(csv|tsv|txt|dat)$/.test(extension) ? 'table' : undefined;
}
