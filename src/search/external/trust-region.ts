import { Interruption, type CallLimits } from '../../external/calls.js';
import { differentiate, measureCurvature } from '../../external/differences.js';
import { together, type Inquiry } from '../../external/inquiry.js';
import { K } from '../../external/knobs.js';
import type { LocalModel } from '../../external/local-model.js';
import { localModelsAt, unitsOf } from '../../external/measure.js';
import { estimateNoise } from '../../external/noise.js';
import type { BoxedProblem } from '../../external/problem.js';
import { interpolate, tangentsOf, updateCurvature } from '../../external/quasi-newton.js';
import type { Visit } from '../../external/sites.js';
import type { StartingPoint } from '../../local/local-solve.js';
import { NEAR_A_SOLUTION } from '../../local/start/warm-start.js';
import { absoluteDot, maximumNorm, withinBounds } from '../../problem/vectors.js';
import { decideWithNoise, isStationary, negligibleGain, variationOf, type NoisyEvidence } from '../../verdict/noise.js';
import type { Finding } from '../../verdict/proposal.js';
import type { Stop } from '../../verdict/status.js';
import { NOISE_MARGIN } from '../../verdict/tolerances.js';
import { Verdict } from '../../verdict/verdict.js';
import type { Journal } from '../continuous/journal.js';
import type { LocalSolution } from '../solution.js';
import { Merit } from './merit.js';
import type { Step, Subproblem } from './subproblem.js';

export class TrustRegion {
  here!: Visit;
  models: LocalModel[] = [];
  merit: Merit;
  radius = K.r0 ?? 0.5;
  step: Step | undefined;
  isCentral = false;
  /** What has been tried at this point. */
  refinements = 0;
  stiffness = K.rho ?? 10;
  sizes!: Float64Array;
  noise!: Float64Array;
  slopeSize = 0;
  firstSize = 0;
  proximity = 0;
  penalties!: Float64Array;
  first!: Visit;
  iterations = 0;

  constructor(
    readonly problem: BoxedProblem,
    readonly subproblem: Subproblem,
    readonly journal: Journal,
  ) {
    this.merit = new Merit(problem, subproblem.boxRows);
  }

  ask<Value>(inquiry: Inquiry<Value>): Generator<undefined, Value> {
    return this.problem.calls.answer(inquiry, this.problem.limits as CallLimits);
  }
  each<Value>(work: (model: LocalModel) => Inquiry<Value>): Generator<undefined, Value[]> {
    return this.ask(together(this.models.map(work)));
  }
  visit(x: Float64Array): Generator<undefined, Visit> {
    return this.ask(this.problem.sites.visit(x, this.problem.snapshot.parameters));
  }

  *solve(start: StartingPoint): Generator<undefined, LocalSolution> {
    let found: Finding;
    try {
      found = yield* this.iterate(start);
    } catch (error) {
      if (!(error instanceof Interruption)) throw error;
      found = this.decide(this.here, error.limit);
    }
    return { ...found, state: NEAR_A_SOLUTION };
  }

  decide(at: Visit, stop: Stop, step = this.step): Finding {
    const { problem, models } = this;
    const saved = this.here;
    models.forEach((model, s) => model.moveTo(at.inputs[s], at.outputs));
    problem.publish(at.x, models, this.noise ?? new Float64Array(problem.constraintCount));
    models.forEach((model, s) => model.moveTo(saved.inputs[s], saved.outputs));
    const units = { variables: this.variableScales(at.x), rows: new Float64Array(problem.constraintCount).map((_, i) => 1 / (this.sizes?.[i] || 1)), objective: 1 };
    return new Verdict(problem).decide({ stop, x: at.x, multipliers: step?.multipliers ?? problem.startMultipliers, units });
  }

  variableScales(x: Float64Array): Float64Array {
    const { snapshot } = this.problem;
    return unitsOf(snapshot).map((unit, j) => snapshot.scales[j] || Math.max(unit, Math.abs(x[j])));
  }

  survey(): void {
    const { subproblem, here, models, problem } = this;
    subproblem.differentiateAt(here, models);
    const scales = this.variableScales(here.x).map((s, j) => (problem.lower[j] < problem.upper[j] ? s : 0));
    this.sizes = subproblem.changes(scales, models.flatMap((model) => model.outputs.map((o) => (K.curvsize ?? 1) * model.variationOf(o))));
    this.noise = subproblem.changes(scales.map(() => 0), models.flatMap((model) => model.outputs.map((o) => model.errorOf(o))));
    this.slopeSize = subproblem.slopeSize(scales);
    this.firstSize ||= this.sizes[problem.constraintCount];
  }

  *iterate(start: StartingPoint): Generator<undefined, Finding> {
    const { problem, merit, journal } = this;
    const m = problem.constraintCount;
    this.first = this.here = yield* this.visit(withinBounds(problem, start.x));
    if (!this.here.isDefined) return this.decide(this.here, 'evaluation-error');
    const models = (this.models = localModelsAt(problem.sites, problem.snapshot, this.here));
    yield* this.each((model) => estimateNoise(model, false));
    yield* this.each((model) => differentiate(model, false));
    this.survey();
    let idle = 0;
    let unbent = models.map(({ outputs }) => outputs.map(({ hessian }) => hessian));
    const unbend = (): void => models.forEach(({ outputs }, s) => outputs.forEach((o, k) => (o.hessian = unbent[s][k])));
    let bends = 0;
    let held: { trial: Visit; step: Step } | undefined;
    let extras = 0;
    while (this.iterations < journal.settings.maxIterations) {
      if (bends === 0) unbent = models.map(({ outputs }) => outputs.map(({ hessian }) => hessian));
      const { here } = this;
      const step = yield* this.propose();
      const limit = journal.clock.isDue() && journal.clock.resume();
      if (limit) throw new Interruption(limit);
      let isStuck = false;
      let accepted: Visit | undefined;
      if (!step) {
        this.radius /= 4;
        isStuck = this.radius < 1e-9;
      } else {
        this.step = step;
        this.price(step);
        const predicted = merit.gain(here.roots, step.roots);
        const noise = NOISE_MARGIN * (this.noise[m] + this.subproblem.boxRows.reduce((total, i) =>
          total + (step.multipliers[i] !== 0 || merit.miss(here.roots, i) > 0 ? merit.prices[i] * this.noise[i] : 0), 0));
        const guess = problem.sites.guess(step.x, problem.snapshot.parameters, models);
        const moves = models.map((model, s) => model.stepTo(guess[s]));
        const length = Math.max(0, ...models.map((model, s) => maximumNorm(moves[s].map((d, j) => d / model.scale(j)))));
        const evidence = this.evidence(step, moves);
        const resolution = Math.max(noise, journal.settings.tolerance * variationOf(evidence), negligibleGain(evidence));
        const isSettled = predicted <= resolution;
        const stationary = isStationary(evidence);
        const doubt = models.reduce((total, { outputs }, s) => outputs.reduce((t, o) => t + Math.abs(o.weight) * absoluteDot(o.errors, moves[s]), total), 0);
        const log = (text: string): void => { if (K.trace) console.log(problem.calls.count, 'f', here.roots[m].toPrecision(10), 'v', merit.violation(here.roots, merit.prices.map(() => 1)).toExponential(1), 'pred', predicted.toExponential(1), 'res', resolution.toExponential(1), 'dbt', doubt.toExponential(1), 'rad', this.radius.toExponential(1), 'len', length.toExponential(1), step.isElastic ? 'E' + this.stiffness : '', step.isOptimal ? '' : 'unsolved', this.isCentral ? 'C' : '', text, K.trace > 2 ? here.x.join(' ') : ''); };
        if (held && merit.gain(held.trial.roots, step.roots) < (K.more ?? 0.1) * predicted) {
          accepted = held.trial;
          this.step = held.step;
        } else if (isSettled && stationary && (bends > 0 || this.needsCloserLook(step))) {
          log('closer');
          if (bends > 0) { unbend(); bends = 0; this.radius = Math.max(this.radius, 1e-3); idle++; if (this.refinements < 2) isStuck = true; else if (idle > 3) isStuck = true; }
          else isStuck = true;
        } else {
          const trial = yield* this.visit(step.x);
          const actual = trial.isDefined ? merit.gain(here.roots, trial.roots) : -Infinity;
          const ratio = (actual + noise) / (Math.max(predicted, 0) + noise);
          log(`ratio ${ratio.toPrecision(3)} ${stationary ? 'stat' : ''} ${held ? 'held' : ''}`);
          if (isSettled && stationary && Math.abs(actual) <= 2 * resolution) {
            const found = decideWithNoise(this.decide(trial, 'stalled'), evidence);
            if (found.status === 'optimal') return found;
            if (step.isElastic && this.stiffness >= 1e8) return { ...found, status: 'infeasible' };
          }
          if (held && !(trial.isDefined && merit.gain(held.trial.roots, trial.roots) > 0)) {
            accepted = held.trial;
            this.step = held.step;
            this.radius = Math.max(this.radius / (K.grow ?? 2), Math.min(length / 2, this.radius));
          } else if (ratio >= (K.eta ?? 0.01) && length + maximumNorm(trial.x.map((v, j) => v - here.x[j])) > 0) {
            const isOnEdge = length > 0.9 * this.radius;
            if (ratio > (K.good ?? 0.7)) this.radius = Math.max(this.radius, Math.min((K.grow ?? 2) * length, K.rmax ?? 10));
            else if (ratio < 0.25 && !isSettled) this.radius = Math.max(length * (K.shr ?? 0.5), this.radius / 10);
            if (!isSettled && extras < (K.extras ?? 3) && ((isOnEdge && ratio > (K.good ?? 0.7)) || (K.always && Math.abs(ratio - 1) > K.always))) {
              held = { trial, step };
              extras++;
              bends++;
              models.forEach((model, s) => interpolate(model, model.stepTo(trial.inputs[s]), trial.outputs));
              continue;
            }
            accepted = trial;
            idle = actual > resolution ? 0 : idle + 1;
          } else {
            const mayBend = trial.isDefined && (K.bend ?? 1) && ratio > -(K.wild ?? 1e3);
            if (mayBend) models.forEach((model, s) => interpolate(model, model.stepTo(trial.inputs[s]), trial.outputs));
            this.radius = Math.min(this.radius, length) * (mayBend ? (bends === 0 ? K.soc ?? 0.7 : 0.5) : 0.25);
            bends++;
            isStuck = predicted <= Math.max(resolution, doubt) || this.radius < 1e-10;
          }
        }
      }
      if (held && !accepted) { accepted = held.trial; this.step = held.step; }
      if (accepted) {
        if (!K.keep) unbend();
        held = undefined;
        bends = extras = 0;
        if (idle === 0) this.refinements = 0;
        yield* this.advance(accepted);
        isStuck = idle > (K.idle ?? 3);
      }
      if (isStuck) {
        unbend();
        bends = idle = 0;
        if (!(yield* this.refine())) return this.decide(this.here, 'stalled');
      }
    }
    return this.decide(this.here, 'iteration-limit');
  }

  needsCloserLook(step: Step): boolean {
    if (this.refinements >= 2) return false;
    const isNoisy = this.models.some((model) => model.outputs.some((o) => o.weight !== 0 && o.noise > 1e-11 * (Math.abs(o.value) + model.variationOf(o))));
    if (isNoisy) return true;
    if (this.models.every(({ outputs }) => outputs.every((o) => o.isConstant))) return true;
    if (this.sizes[this.problem.constraintCount] === 0) return false;
    return this.subproblem.inputs.some(({ places, variable }) => {
      if (variable !== undefined && step.boundMultipliers[variable] !== 0) return false;
      return places.every(({ site, j }) => {
        const model = this.models[site];
        const moved = Math.abs(model.stepTo(this.first.inputs[site])[j]) > 1e-6 * model.scale(j);
        return model.free.includes(j) && (!moved || model.outputs.every((o) => o.slopes[j] === 0 && o.diagonal[j] === 0));
      });
    });
  }

  *refine(): Generator<undefined, boolean> {
    const level = this.refinements++;
    if (K.trace) console.log('refine', level, this.models[0].outputs[0].noise);
    if (level === 0) {
      this.isCentral = true;
      yield* this.each((model) => estimateNoise(model, true));
      yield* this.each((model) => differentiate(model, true));
    } else if (level === 1) {
      yield* this.each((model) => measureCurvature(model));
      yield* this.each((model) => differentiate(model, true));
    } else if (level > (K.last ?? 2)) return false;
    this.radius = Math.max(this.radius, K.reset ?? 0.1, ...this.models.flatMap((model) => model.free.map((j) => model.shortestSteps[j] / model.scale(j))));
    this.survey();
    return true;
  }

  *advance(to: Visit): Generator<undefined, void> {
    const { models } = this;
    const before = models.map(tangentsOf);
    const moves = models.map((model, s) => model.stepTo(to.inputs[s]));
    this.here = to;
    this.iterations++;
    models.forEach((model, s) => {
      model.moveTo(to.inputs[s], to.outputs);
      for (const o of model.outputs) {
        o.slopes = o.slopes.map((g, j) => g + o.curve(moves[s])[j]);
      }
    });
    const isCentral = this.isCentral;
    yield* this.each(function* (model) {
      const isStale = model.outputs.some((o) => o.weight !== 0 && o.noise > 1e-12 * Math.abs(o.noiseAt) && Math.abs(o.value) < Math.abs(o.noiseAt) / 100 && o.noise > (K.stale ?? 1e-10) * model.variationOf(o));
      for (const o of model.outputs) if (o.noise <= 1e-12 * Math.abs(o.noiseAt) && o.noiseAt) { o.noise *= Math.abs(o.value / o.noiseAt); o.noiseAt = o.value; }
      if (isStale) yield* estimateNoise(model, false);
      yield* differentiate(model, isCentral);
    });
    models.forEach((model, s) => {
      const measured = model.outputs.map((o) => o.diagonal.slice());
      updateCurvature(model, moves[s], before[s]);
      if (isCentral) model.outputs.forEach((o, k) => (o.diagonal = measured[k]));
    });
    this.survey();
  }

  *propose(): Generator<undefined, Step | undefined> {
    const { sizes, merit, here, subproblem, problem, step: last } = this;
    const m = problem.constraintCount;
    const objectiveSize = sizes[m] || 1;
    const natural = new Float64Array(m).map((_, i) => objectiveSize / (Math.max(sizes[i], merit.miss(here.roots, i)) || 1));
    this.proximity = sizes[m] === 0 ? 1e-2 : (K.prox ?? 1e-6) * this.slopeSize;
    if (last && !last.isElastic) this.stiffness = Math.max(K.rho ?? 10, this.stiffness / 10);
    const penaltiesAt = (stiffness: number): Float64Array => natural.map((price, i) => Math.max(stiffness * price, last && !last.isElastic ? 10 * Math.abs(last.multipliers[i]) : 0));
    const self = this;
    function* solveAt(stiffness: number): Generator<undefined, Step | undefined> {
      const penalties = penaltiesAt(stiffness);
      const region = { radius: self.radius, penalties, proximity: self.proximity };
      const cost = (roots: Float64Array): number => merit.objective(roots) + merit.violation(roots, penalties);
      let best: Step | undefined;
      for (const isWarm of (K.cold || !last) ? [false, true] : [true, false]) {
        const step = yield* subproblem.solve(self.journal, here, self.models, region, isWarm ? last?.multipliers ?? problem.startMultipliers : undefined);
        if (step && (!best || cost(step.roots) < cost(best.roots) || (step.isOptimal && cost(step.roots) <= cost(best.roots) + slack))) best = step;
        if (best?.isOptimal && cost(best.roots) <= cost(here.roots) + slack) break;
      }
      return best;
    }
    const slack = 1e-12 * objectiveSize + this.noise[m];
    let step = yield* solveAt(this.stiffness);
    while (step?.isElastic && this.stiffness < 1e8) {
      const stiffer: Step | undefined = yield* solveAt(this.stiffness * 100);
      const [now, soft] = [here, step].map(({ roots }) => merit.violation(roots, natural));
      if (!stiffer) break;
      const hard = merit.violation(stiffer.roots, natural);
      const isEnough = now - soft >= (K.steer ?? 0.5) * (now - hard) && now - soft > 1e-6 * now && (stiffer.isElastic || K.soft);
      if (isEnough) break;
      this.stiffness *= 100;
      step = stiffer;
    }
    this.penalties = penaltiesAt(this.stiffness);
    this.natural = natural;
    return step;
  }
  natural!: Float64Array;

  price(step: Step): void {
    const { merit, penalties, here, natural } = this;
    const { prices } = merit;
    this.models.forEach(({ outputs, site }) => outputs.forEach((o, k) => (o.weight = step.weights[site.firstOutput + k] || 0)));
    if (step.isElastic) return prices.set(penalties);
    prices.forEach((price, i) => (prices[i] = Math.min(penalties[i], Math.max((K.mult ?? 1.5) * Math.abs(step.multipliers[i]), (K.floor ?? 0.01) * natural[i], price * (K.decay ?? 0.3)))));
    const relief = merit.violation(here.roots) - merit.violation(step.roots);
    const cost = merit.objective(step.roots) - merit.objective(here.roots);
    if (relief > 0 && cost > 0.7 * relief) prices.forEach((price, i) => (prices[i] = Math.min(penalties[i], (price * cost) / (0.7 * relief))));
  }

  evidence(step: Step, moves: Float64Array[]): NoisyEvidence {
    const { models } = this;
    const curves = models.map(({ outputs }, s) => outputs.map((o) => o.curve(moves[s])));
    const inputs = this.subproblem.inputs.flatMap(({ places }, u) => {
      const { site, j } = places[0];
      if (!models[site].free.includes(j)) return [];
      const scale = models[site].scale(j);
      let [slope, error, curvature] = [(2 * this.proximity * moves[site][j]) / scale ** 2, 0, 0];
      for (const { site, j } of places) {
        models[site].outputs.forEach((o, k) => {
          slope += o.weight * curves[site][k][j];
          error += Math.abs(o.weight) * o.errors[j];
          curvature += o.weight * o.diagonal[j];
        });
      }
      return { slope: Math.abs(slope) + Math.abs(step.pressures[u]), error, curvature, scale };
    });
    return {
      isModelOptimal: step.isOptimal,
      inputs,
      noise: models.reduce((total, model) => model.outputs.reduce((t, o) => t + Math.abs(o.weight) * model.errorOf(o), total), 0),
      objective: step.roots[this.problem.constraintCount],
      slopeSize: this.slopeSize || (this.sizes[this.problem.constraintCount] === 0 ? this.proximity : 0),
      firstSize: this.firstSize,
      isFlat: models.some(({ outputs, free }) => free.length > 0 && outputs.every((o) => o.isConstant) && outputs.some((o) => o.weight !== 0)),
    };
  }
}
