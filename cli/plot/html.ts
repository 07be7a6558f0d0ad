import type { Drawing } from './svg';
import { escapeHtml } from './text';

// Every function here takes plain text and returns markup.

const STYLE = `
body { max-width: 1040px; margin: 2.5rem auto; padding: 0 1.25rem; background: white; color: #1a1a1a;
  font: 16px/1.5 Georgia, 'Times New Roman', serif; overflow-wrap: anywhere; }
h1 { font-size: 1.7rem; margin-bottom: 0.4rem; }
h2 { font-size: 1.25rem; margin: 2.5rem 0 0.4rem; break-after: avoid; }
figure { margin: 1.75rem 0; break-inside: avoid; overflow-x: auto; }
figcaption { font-size: 0.92rem; margin: 0.4rem 0; }
.panels { display: flex; justify-content: center; }
.panels svg { width: 100%; height: auto; display: block; }
table { border-collapse: collapse; margin: auto; border-block: 2px solid; white-space: nowrap;
  font: 13px/1.6 Helvetica, Arial, sans-serif; font-variant-numeric: tabular-nums; }
th { border-bottom: 1px solid; }
th, td { padding: 0.1rem 0.7rem; text-align: right; }
th:first-child, td:first-child { text-align: left; }
@media (max-width: 700px) { .panels { flex-direction: column; } .panels div { flex: none !important; } }
`;

export const heading = (text: string): string => `<h2>${escapeHtml(text)}</h2>`;

export const paragraph = (text: string): string => `<p>${escapeHtml(text)}</p>`;

const captionOf = (text: string): string => (text === '' ? '' : `<figcaption>${escapeHtml(text)}</figcaption>`);

/** Panels side by side. They shrink in proportion, so their type stays the same size. */
export function figure(panels: readonly Drawing[], caption = ''): string {
  const cells = panels.map(({ svg, width }) => `<div style="flex: 0 1 ${width}px">${svg}</div>`);
  return `<figure><div class="panels">${cells.join('')}</div>${captionOf(caption)}</figure>`;
}

/** The first row is the head. */
export function table([head, ...body]: readonly (readonly string[])[], caption: string): string {
  const row = (cells: readonly string[], tag: string): string =>
    `<tr>${cells.map((cell) => `<${tag}>${escapeHtml(cell)}</${tag}>`).join('')}</tr>\n`;
  const rows = `<thead>${row(head, 'th')}</thead><tbody>${body.map((cells) => row(cells, 'td')).join('')}</tbody>`;
  return `<figure>${captionOf(caption)}<table>${rows}</table></figure>`;
}

/** A page that loads nothing and runs nothing. `parts` come from the functions above. */
export function page(title: string, parts: readonly string[]): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${escapeHtml(title)}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${escapeHtml(title)}</h1>
${parts.join('\n')}
</body>
</html>
`;
}
