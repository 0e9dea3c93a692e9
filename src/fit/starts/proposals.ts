import type { Expression } from '../../expression/expression.js';
import type { Variable } from '../../expression/symbols.js';
import { clamp } from '../../problem/vectors.js';
import { angleOf, balance, invert, isFrequency, powerOf, type Path } from './paths.js';
import { spectrumOf, type Spectrum } from './periodogram.js';
import type { Sample } from './sample.js';

type Decades = readonly [from: number, to: number];

/** The sizes that are tried, in decades: of a function's argument, of an exponent, and of a term beside the rest of its sum. */
const ARGUMENT: Decades = [-1, 2.5];
const EXPONENT: Decades = [-1, 1];
const TERM: Decades = [-2.5, 1.5];
/** The share of a term's values that cancel the rest of its sum near some row, as a position does. The others only match its size. */
const POSITION_SHARE = 0.75;
/** A position lies this far from one row, in units of the way to another. So some lie outside the data. */
const OFFSET: Decades = [-4, 0.5];
/** The share of frequencies that are peaks of a periodogram. The rest are random. */
const PEAK_SHARE = 0.8;
/** Of this many rows the worst fitted is taken, so that a peak is tried where one is lacking. */
const MOST_CONTENDERS = 64;
const MOST_ATTEMPTS = 6;

/**
 * Random values for a parameter, of the size that its place in the formula suggests. A part of the
 * formula is given a telling value in one row, and the operations down to the parameter are undone.
 */
export class Proposals {
  private residuals: Float64Array;
  /** Of the latest residuals, and of the first ones, which still hold every frequency. */
  private spectra: Map<Path, Spectrum> = new Map();
  private readonly firstSpectra: Map<Path, Spectrum> = new Map();

  constructor(
    private readonly sample: Sample,
    private readonly paths: ReadonlyMap<Variable, readonly Path[]>,
    private readonly random: () => number,
  ) {
    this.residuals = new Float64Array(sample.size);
  }

  /** Tells of the best point so far. */
  follow(residuals: Float64Array): void {
    this.residuals = residuals.slice();
    this.spectra = new Map();
  }

  /** A value within the bounds, given the other parameters. */
  draw(variable: Variable, x: Float64Array): number {
    const { lower, upper, index } = variable;
    const paths = this.paths.get(variable) as Path[];
    const frequencies = paths.filter(isFrequency);
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      const value =
        frequencies.length > 0
          ? this.frequency(this.pick(frequencies), x, index)
          : this.fromPath(this.pick(paths), x);
      if (value > lower && value < upper) return value;
      if (-value > lower && -value < upper) return -value;
    }
    const inside = lower + this.random() * (upper - lower);
    if (Number.isFinite(inside)) return inside;
    const bound = Number.isFinite(lower) ? lower : Number.isFinite(upper) ? upper : 0;
    return clamp(bound + this.sign() * (Math.abs(bound) || 1) * this.size(TERM), lower, upper);
  }

  /** Whether a frequency is above Nyquist's. On even rows it then gives the same curve as a lower one. */
  isAliased(x: Float64Array): boolean {
    return [...this.paths].some(([{ index }, own]) =>
      own.some(
        (path) =>
          Math.abs(x[index]) ** powerOf(path) > (this.firstSpectra.get(path)?.range[1] ?? Infinity),
      ),
    );
  }

  private fromPath(path: Path, x: Float64Array): number {
    // Each further operation says less of the parameter, so each is a quarter as likely as the one before.
    const levels = [...path.keys()].filter((k) => path[k].role !== 'factor');
    const level = levels[Math.min(this.halving() >> 1, levels.length - 1)] ?? path.length;
    const below = path.slice(0, level);
    const link = path.at(level);
    const solve = (
      row: number,
      target: (valueOf: (node: Expression) => number) => number,
    ): number => {
      const valueOf = this.sample.partsAt(x, row);
      return below.reduceRight((value, lower) => invert(lower, value, valueOf), target(valueOf));
    };
    if (!link) return solve(this.row(), () => 0);
    const isSum = link.role === 'term' || link.role === 'threshold';
    // A denominator that cancels among the rows is a pole, which few formulas are meant to have.
    const share = powerOf(path.slice(level + 1)) < 0 ? 1 - POSITION_SHARE : POSITION_SHARE;
    if (link.role === 'threshold' || (isSum && this.random() < share)) {
      const [here, there] = [this.poorRow(), this.row()].map((row) =>
        solve(row, (valueOf) => balance(link, valueOf)),
      );
      return here + this.sign() * this.size(OFFSET) * (there - here);
    }
    if (link.role === 'angle') return solve(this.row(), () => Math.PI * (2 * this.random() - 1));
    const isScale = level === levels[0];
    const size = this.size(isSum ? TERM : link.role === 'exponent' ? EXPONENT : ARGUMENT);
    const factor = this.sign() * size ** (isScale ? Math.abs(powerOf(path)) : 1);
    return solve(this.row(), (valueOf) => factor * (isSum ? balance(link, valueOf) : 1));
  }

  private frequency(path: Path, x: Float64Array, index: number): number {
    const power = powerOf(path);
    if (!this.spectra.has(path)) {
      // The angle is a multiple of a power of the parameter, and two values show that multiple.
      const angle = angleOf(path) as Expression;
      const points = [x.with(index, 1), x.with(index, 2)];
      const times = this.residuals.map((_, row) => {
        const [once, twice] = points.map((point) => this.sample.partsAt(point, row)(angle));
        return (twice - once) / (2 ** power - 1);
      });
      const spectrum = spectrumOf(times, this.residuals, this.sample.rowCount);
      this.spectra.set(path, spectrum);
      if (!this.firstSpectra.get(path)?.peaks.length) this.firstSpectra.set(path, spectrum);
    }
    const { peaks, range } = this.pick([this.spectra, this.firstSpectra]).get(path) as Spectrum;
    const peak = this.random() < PEAK_SHARE ? peaks[this.halving()] : undefined;
    return (peak ?? this.size([Math.log10(range[0] / 4), Math.log10(range[1])])) ** (1 / power);
  }

  private poorRow(): number {
    let worst = this.row();
    for (let left = MOST_CONTENDERS ** this.random(); left > 2; left--) {
      const row = this.row();
      if (Math.abs(this.residuals[row]) > Math.abs(this.residuals[worst])) worst = row;
    }
    return worst;
  }

  private row(): number {
    return Math.floor(this.random() * this.sample.size);
  }

  private pick<Item>(items: readonly Item[]): Item {
    return items[Math.floor(this.random() * items.length)];
  }

  private size([from, to]: Decades): number {
    return 10 ** (from + this.random() * (to - from));
  }

  private sign(): number {
    return this.random() < 0.5 ? -1 : 1;
  }

  /** 0 half of the time, 1 a quarter of the time, and so on. */
  private halving(): number {
    return Math.floor(-Math.log2(1 - this.random()));
  }
}
