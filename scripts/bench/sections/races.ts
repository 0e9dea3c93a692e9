import { basename, resolve } from 'node:path';
import type { Bench } from '../bench.js';
import { filesIn } from '../files.js';
import { race, type RaceSet } from '../race.js';
import type { ModelName } from '../workers/source.js';

const SIZES: readonly { model: ModelName; sizes: number[]; quick: number[] }[] = [
  { model: 'luksanVlcek', sizes: [1000, 10_000, 100_000], quick: [200] },
  { model: 'oscillatorControl', sizes: [300, 3000, 30_000], quick: [50] },
  { model: 'heatedPlate', sizes: [25, 70, 150], quick: [10] },
  { model: 'denseEquilibrium', sizes: [100, 300, 800], quick: [40] },
];

export function raceModels(bench: Bench): RaceSet {
  return {
    title: 'Scalable models',
    timed:
      'Node starts, loads sharpopt, builds the model in TypeScript and solves it. Ipopt starts, reads it ' +
      'from a `.nl` file written beforehand, solves it and exits.',
    races: SIZES.flatMap(({ model, sizes, quick }) =>
      (bench.quick ? quick : sizes).map((size) =>
        race(bench, `${model}(${size})`, { model, size }),
      ),
    ),
  };
}

export function raceFolder(bench: Bench, folder: string): RaceSet {
  return {
    title: `Files in ${basename(resolve(folder))}`,
    timed: 'Both commands are timed from the start of the process to its exit.',
    races: filesIn(folder, '.nl').map((file) => race(bench, basename(file, '.nl'), { file })),
  };
}
