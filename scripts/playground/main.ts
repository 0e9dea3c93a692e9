import type { MethodName } from 'sharpopt';
import exampleTable from '../../models/decay.csv';
import { DEFAULT_METHOD, METHOD_NAMES } from '../../src/methods/registry.js';
import { Editor } from './editor.js';
import { EXAMPLES, FIT_EXAMPLE } from './examples.js';
import { readsTable, sourceFor } from './fit-source.js';
import { recall, remember } from './memory.js';
import type { Job, Reply } from './messages.js';
import { byId, Panel } from './panel.js';
import { sliders } from './sliders.js';
import { Solver } from './solver.js';
import { TableBox } from './table-box.js';

/** Milliseconds. A solve that ends sooner is not announced, so that a drag does not flicker. */
const NOTICEABLE = 300;

const example = byId<HTMLSelectElement>('example');
const method = byId<HTMLSelectElement>('method');
const stop = byId<HTMLButtonElement>('stop');
const reset = byId<HTMLButtonElement>('reset');
const editor = new Editor(byId('source'), noteEdit, run);
const table = new TableBox(exampleTable, fitNewTable, noteEdit);
const panel = new Panel();
const solver = new Solver();

/** What should be on show. */
let job: Job = { run: 0, source: '', table: '', method: DEFAULT_METHOD, values: new Map() };
/** How that job stands, unless it is solved. */
let progress: readonly [badge: string, text: string] | undefined;
let isSolving = false;
let runOfSliders = 0;

/** No status outlasts the text that it describes. */
function announce(now: typeof progress): void {
  progress = now;
  const isEdited =
    editor.text !== job.source || (readsTable(job.source) && table.data !== job.table);
  panel.announce(isEdited ? ['edited', 'Run the model to see its result.'] : progress);
  byId('sliders').inert = isEdited || runOfSliders !== job.run;
}

/** One solve at a time. What changes meanwhile is taken up by a single further solve. */
async function submit(changes: Partial<Job>): Promise<void> {
  job = { ...job, ...changes };
  if (isSolving) return;
  isSolving = true;
  for (let sent: Job | undefined; sent !== job;) {
    sent = job;
    const timer = setTimeout(announceSolving, NOTICEABLE);
    const reply = await solver.solve(sent);
    clearTimeout(timer);
    if (sent.run === job.run && sent.method === job.method) show(reply);
  }
  isSolving = false;
  stop.disabled = true;
}

function announceSolving(): void {
  stop.disabled = false;
  announce(['running', '']);
}

function show(reply: Reply): void {
  panel.show(reply.kind === 'solved' ? reply : undefined);
  byId('error').hidden = reply.kind !== 'failed';
  if (runOfSliders !== job.run) {
    if (reply.kind === 'solved') runOfSliders = job.run;
    const parameters = reply.kind === 'solved' ? reply.parameters : [];
    byId('sliders').replaceChildren(...sliders(parameters, move));
  }
  if (reply.kind === 'solved') return announce(undefined);
  if (reply.kind === 'stopped') return announce(['stopped', 'There is no result.']);
  const { message, place } = reply;
  byId('error').textContent = place ? `Line ${place.line}: ${message}` : message;
  if (place && editor.text === job.source) editor.mark(message, place);
  announce(['error', 'There is no result. The cause is under the editor.']);
}

function move(position: number, value: number): void {
  void submit({ values: new Map(job.values).set(position, value) });
}

function restart(changes: Partial<Job>): void {
  solver.interrupt();
  void submit({ ...changes, method: method.value as MethodName });
  announceSolving();
}

function run(): void {
  editor.clearMark();
  byId('error').hidden = true;
  restart({ run: job.run + 1, source: editor.text, table: table.data, values: new Map() });
}

function noteEdit(): void {
  const isOriginal = editor.text === EXAMPLES[example.value];
  byId('data').hidden = !readsTable(editor.text);
  reset.disabled = isOriginal && (example.value !== FIT_EXAMPLE || table.data === exampleTable);
  remember(`draft of ${example.value}`, isOriginal ? undefined : editor.text);
  announce(progress);
}

function openExample(): void {
  editor.open(recall(`draft of ${example.value}`) ?? EXAMPLES[example.value]);
  run();
  noteEdit();
}

function fitNewTable(): void {
  if (!readsTable(editor.text)) {
    example.value = FIT_EXAMPLE;
    example.dispatchEvent(new Event('change'));
  }
  const source = sourceFor(table.data, editor.text);
  if (source !== editor.text) editor.replace(source);
  run();
  noteEdit();
}

/** Fills a list, which then keeps its choice across a reload. */
function offer(list: HTMLSelectElement, names: readonly string[], first: string): void {
  list.append(...names.map((name) => new Option(name)));
  list.value = names.find((name) => name === recall(list.id)) ?? first;
  list.addEventListener('change', () => remember(list.id, list.value));
}

offer(example, Object.keys(EXAMPLES), Object.keys(EXAMPLES)[0]);
offer(method, METHOD_NAMES, DEFAULT_METHOD);
example.addEventListener('change', openExample);
method.addEventListener('change', () => restart({}));
byId('run').addEventListener('click', run);
stop.addEventListener('click', () => solver.interrupt());
reset.addEventListener('click', () => {
  if (example.value === FIT_EXAMPLE) table.reset();
  editor.replace(EXAMPLES[example.value]);
  run();
});
openExample();
