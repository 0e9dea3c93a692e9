import { writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Attempt } from '../report/attempt.js';
import type { ResultFields } from '../result/fields.js';
import type { Model } from '../solve/model.js';
import { withFile } from './failure.js';

/** The result's fields as `--json` prints them: the total time also counts reading the file. */
export function jsonFields(result: ResultFields, readSeconds: number): ResultFields {
  return { ...result, seconds: { ...result.seconds, total: result.seconds.total + readSeconds } };
}

/** The plotting library is large, so it loads only here. */
export async function writeReport(
  path: string,
  input: string,
  model: Model,
  attempts: readonly Attempt[],
): Promise<void> {
  const { renderReport } = await import('../report/render.js');
  const page = renderReport(basename(input), model, attempts);
  withFile('write', path, () => writeFileSync(path, page));
}
