// Writes a model for Ipopt. A process of its own keeps the parent small, whose peak memory Linux
// would pass on to the workers.
import { writeFileSync } from 'node:fs';
import { writeNl } from 'sharpopt/nl';
import { serve } from './job.js';
import { load, type Source } from './source.js';

await serve(({ source, file }: { source: Source; file: string }) => {
  writeFileSync(file, writeNl(load(source)));
  return { file };
});
