import { SourceMap, type SourceMapping } from 'node:module';
import { Fit } from '../fit/found.js';
import { Model } from '../solve/model.js';
import { BUNDLE_NAME, bundleModule } from './bundle-module.js';
import { describeError, UsageError } from './failure.js';
import { useStreams } from './output.js';

/** Runs a user's module from memory, so that it needs no writable folder and leaves nothing. */
export async function loadModule(path: string): Promise<{ model: Model; fit?: Fit }> {
  useStreams();
  const { code, map } = await bundleModule(path);
  const source = Buffer.from(`${code}\n//# sourceURL=${BUNDLE_NAME}`).toString('base64');
  let model: unknown;
  try {
    const { default: exported } = await import(`data:text/javascript;base64,${source}`);
    model = typeof exported === 'function' ? await exported() : exported;
  } catch (cause) {
    const reason = describeError(cause).replace(/data:text\/javascript;base64,[\w+/=]*/g, path);
    throw new UsageError(`${placeOf(cause, map) ?? path}: ${reason}`, { cause });
  }
  if (model instanceof Model) return { model };
  if (model instanceof Fit) return { model: model.model, fit: model };
  throw new UsageError(
    `${path}: The default export must be a Model or a function that returns one, but gives ${describeValue(model)}.`,
  );
}

/** The innermost place in the user's own files through which an error passed. */
function placeOf(error: unknown, map: string): string | undefined {
  const stack = error instanceof Error ? error.stack : undefined;
  const frame = stack?.match(new RegExp(`${BUNDLE_NAME}:(\\d+):(\\d+)`));
  if (!frame) return undefined;
  const entry: Partial<SourceMapping> = new SourceMap(JSON.parse(map)).findEntry(
    Number(frame[1]) - 1,
    Number(frame[2]) - 1,
  );
  const { originalSource, originalLine = 0, originalColumn = 0 } = entry;
  return originalSource && `${decodeURI(originalSource)}:${originalLine + 1}:${originalColumn + 1}`;
}

function describeValue(value: unknown): string {
  if (value === undefined || value === null) return 'nothing';
  if (typeof value !== 'object') return `a ${typeof value}`;
  const kind = value.constructor?.name.replace(/^_/, '') ?? 'Object';
  return kind === 'Model' ? 'a Model of another copy of sharpopt' : `an instance of ${kind}`;
}
