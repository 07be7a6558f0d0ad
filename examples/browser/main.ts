import type { EigshOptions, SolveOptions } from 'orthokit';
import type { Outcome, Reply, Source, Step, Task } from './messages';
import { convergencePlot, vectorFigure } from './plots';

const TOLERANCE = 1e-8;

const element = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const field = (id: string): HTMLInputElement => element(id) as HTMLInputElement;

let worker: Worker | undefined;
let steps: Step[] = [];
let pendingFrame = 0;

/** Any change of state ends the current run. A solver that is busy reads no messages, so its worker is terminated. */
function setState(state: 'ready' | 'running' | 'done' | 'failed', text: string): void {
  worker?.terminate();
  worker = undefined;
  element('status').textContent = text;
  element('status').dataset.state = state;
  element('stop').hidden = state !== 'running';
}

function clearResults(): void {
  cancelAnimationFrame(pendingFrame);
  steps = [];
  for (const id of ['notes', 'convergence', 'vectors']) element(id).replaceChildren();
}

/** Steps can come faster than frames, so the plot is drawn once a frame. */
function addStep(step: Step): void {
  steps.push(step);
  cancelAnimationFrame(pendingFrame);
  pendingFrame = requestAnimationFrame(() => element('convergence').replaceChildren(convergencePlot(steps, TOLERANCE)));
}

function showOutcome({ converged, summary, notes, vectors, grid }: Outcome): void {
  setState(converged ? 'done' : 'failed', summary);
  element('notes').append(...notes.map((textContent) => Object.assign(document.createElement('li'), { textContent })));
  element('vectors').append(...vectors.map((vector) => vectorFigure(vector, grid)));
}

function start(task: Task): void {
  clearResults();
  setState('running', `Working on ${typeof task.source === 'string' ? task.source : task.source.name}…`);
  worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  worker.onerror = ({ message }) => setState('failed', message ?? 'The worker did not load.');
  worker.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
    if (reply.kind === 'step') addStep(reply);
    else if (reply.kind === 'done') showOutcome(reply);
    else setState('failed', reply.message);
  };
  worker.postMessage(task);
}

const source = (): Source => field('file').files?.[0] ?? field('name').value.trim();

function chooseName(): void {
  field('file').value = '';
  field('preset').value = field('name').value;
  clearResults();
  setState('ready', 'Ready.');
}

function chooseFile(): void {
  const file = field('file').files?.[0];
  for (const id of ['preset', 'name']) field(id).value = '';
  clearResults();
  setState('ready', file ? `Ready with ${file.name}.` : 'Ready.');
}

element('name').oninput = chooseName;
element('preset').onchange = () => {
  field('name').value = field('preset').value;
  chooseName();
};
element('file').onchange = chooseFile;
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  field('file').files = event.dataTransfer.files;
  chooseFile();
};

element('solve').onclick = () => {
  const preconditioner = field('preconditioner').value as SolveOptions['preconditioner'];
  start({ kind: 'solve', source: source(), options: { preconditioner, tol: TOLERANCE } });
};
element('modes').onclick = () => {
  const which = field('which').value as EigshOptions['which'];
  if (!field('count').reportValidity()) return;
  start({ kind: 'modes', source: source(), options: { k: Number(field('count').value), which, tol: TOLERANCE } });
};
element('stop').onclick = () => setState('ready', 'Stopped.');
