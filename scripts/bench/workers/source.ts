import type { Model } from 'sharpopt';
import { readNlFile } from 'sharpopt/nl';
import { denseEquilibrium } from '../../../models/benchmarks/dense-equilibrium.js';
import { heatedPlate } from '../../../models/benchmarks/heated-plate.js';
import { hs71 } from '../../../models/benchmarks/hs71.js';
import { luksanVlcek } from '../../../models/benchmarks/luksan-vlcek.js';
import { oscillatorControl } from '../../../models/benchmarks/oscillator-control.js';
import { hs35, hs39, hs65 } from '../../../models/benchmarks/small.js';
import type { SmallName } from '../small-problems.js';

const SCALABLE = {
  luksanVlcek,
  oscillatorControl: (size: number): Model => oscillatorControl(size).model,
  heatedPlate: (size: number): Model => heatedPlate(size).model,
  denseEquilibrium,
};
const SMALL: Readonly<Record<SmallName, () => Model>> = {
  HS35: hs35,
  HS39: hs39,
  HS65: hs65,
  HS71: hs71,
};

export type ModelName = keyof typeof SCALABLE;
export type Source = { file: string } | { model: ModelName; size: number } | { small: SmallName };

export function load(source: Source): Model {
  if ('file' in source) return readNlFile(source.file);
  return 'small' in source ? SMALL[source.small]() : SCALABLE[source.model](source.size);
}
