import { Model, type MethodName, type Parameter, type Result } from 'sharpopt';
import { DEFAULT_METHOD, METHOD_NAMES } from '../../src/methods/registry.js';
import { EXAMPLES } from './examples.js';
import { Picture } from './picture.js';
import { sliders } from './sliders.js';

/** Seconds. A slider should not wait long on a method that is still proving its bound. */
const TIME_LIMIT = 5;

const byId = <Kind extends HTMLElement>(id: string): Kind => document.getElementById(id) as Kind;
const example = byId<HTMLSelectElement>('example');
const method = byId<HTMLSelectElement>('method');
const source = byId<HTMLTextAreaElement>('source');
const stop = byId<HTMLButtonElement>('stop');

let model: Model | undefined;
let picture: Picture;
let previous: Result | undefined;
let running: AbortController | undefined;
let isStale = false;
/** Slider moves wait here, so that a solve and its picture see one set of values. */
const moves = new Map<Parameter, number>();

async function importModel(text: string): Promise<Model> {
  const url = URL.createObjectURL(new Blob([text], { type: 'text/javascript' }));
  const { default: exported } = await import(url).finally(() => URL.revokeObjectURL(url));
  const loaded: unknown = typeof exported === 'function' ? await exported() : exported;
  if (loaded instanceof Model) return loaded;
  throw new Error('The default export must be a Model or a function that returns one.');
}

async function load(): Promise<void> {
  model = await importModel(source.value);
  picture = new Picture();
  const move = (parameter: Parameter, value: number): void => {
    moves.set(parameter, value);
    refresh().catch(showError);
  };
  byId('sliders').replaceChildren(...sliders(model.parameters, move));
  await restart();
}

async function restart(): Promise<void> {
  previous = undefined;
  running?.abort('replaced');
  await refresh();
}

/** One solve at a time. What changes meanwhile is taken up by a single further solve. */
async function refresh(): Promise<void> {
  isStale = true;
  if (running) return;
  try {
    while (isStale && model) {
      isStale = false;
      running = new AbortController();
      stop.disabled = false;
      await solve(model, running.signal);
    }
  } finally {
    running = undefined;
    stop.disabled = true;
  }
}

async function solve(current: Model, signal: AbortSignal): Promise<void> {
  for (const [parameter, value] of moves) parameter.set(value);
  moves.clear();
  const warmStart = previous;
  const options = { method: method.value as MethodName, timeLimit: TIME_LIMIT, warmStart, signal };
  const result = await current.solveAsync(options);
  if (signal.reason === 'replaced') return;
  previous = result.status === 'optimal' ? result : undefined;
  const problem = current.compile();
  const [plot, key] = picture.draw(problem, warmStart?.x ?? problem.start, result);
  byId('plot').replaceChildren(plot);
  byId('key').textContent = key;
  showResult(result, warmStart ? 'warm' : 'cold');
}

function showResult(result: Result, start: string): void {
  const { status, objective, innerIterations, seconds } = result;
  const badge = Object.assign(document.createElement('b'), { textContent: status });
  const effort = `${innerIterations} steps, ${(1000 * seconds.total).toFixed(1)} ms`;
  byId('status').replaceChildren(
    badge,
    `f = ${objective.toPrecision(6)} · ${start} start: ${effort}`,
  );
  byId('status').dataset.status = status;
  byId('summary').textContent = result.summary({ rows: 12 });
  byId('error').hidden = true;
}

function showError(error: unknown): void {
  Object.assign(byId('error'), { textContent: String(error), hidden: false });
}

function run(): void {
  load().catch(showError);
}

function chooseExample(): void {
  source.value = EXAMPLES[example.value];
  run();
}

example.append(...Object.keys(EXAMPLES).map((name) => new Option(name)));
method.append(...METHOD_NAMES.map((name) => new Option(name)));
method.value = DEFAULT_METHOD;
example.addEventListener('change', chooseExample);
method.addEventListener('change', () => restart().catch(showError));
byId('run').addEventListener('click', run);
stop.addEventListener('click', () => running?.abort());
source.addEventListener('keydown', (event) => {
  if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) run();
});
chooseExample();
