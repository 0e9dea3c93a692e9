import type { Tensor } from '@tensorflow/tfjs-core';
import { Op, type Operation } from '../operators/operators.js';
import { TracingBackend } from './backend.js';
import { CUSTOM_RULES } from './custom-rules.js';
import { withBackend } from './engine.js';
import { formulasUnder, isConstant, type Formula, type FormulaPool } from './formula.js';
import { engine } from './host.js';
import { BACKEND_NAME, registerKernels, runKernel, tracedKernel } from './kernels.js';
import { Simplifier } from './simplifier.js';
import { TFJS_RULES } from './tfjs-rules.js';

const RULES = [...TFJS_RULES, ...CUSTOM_RULES];

/**
 * The formulas ∂outputs[i]/∂inputs[j], from tfjs's tape. Tensors have one lane per output, so a
 * single backward pass gives the whole matrix.
 */
export function differentiate(
  pool: FormulaPool,
  outputs: readonly Formula[],
  inputs: readonly Formula[],
): Formula[][] {
  const zero = pool.constant(0);
  if (!outputs.some((output) => output.differentiable)) {
    return outputs.map(() => inputs.map(() => zero));
  }
  registerKernels();
  const backend = new TracingBackend(new Simplifier(pool));
  return withBackend(BACKEND_NAME, backend, RULES, () => {
    const replay = new Replay(backend, outputs.length);
    const sources = inputs.map((input) => replay.tensorOf(input));
    const seed = replay.uniform(pool.constant(1));
    const { grads } = engine().gradients(() => replay.run(outputs), sources, seed, true);
    const columns = grads.map((lanes) => (lanes ? backend.nodesOf(lanes) : [zero]));
    return outputs.map((_, lane) => columns.map((nodes) => nodes[nodes.length === 1 ? 0 : lane]));
  });
}

/** Runs formulas as tfjs kernels, which puts them on the tape. */
class Replay {
  private readonly tensors: Map<Formula, Tensor> = new Map();

  constructor(
    private readonly backend: TracingBackend<Formula>,
    private readonly lanes: number,
  ) {}

  /** A tensor with outputs[i] in lane i. */
  run(outputs: readonly Formula[]): Tensor {
    for (const formula of formulasUnder(outputs)) {
      if (formula.differentiable && formula.op !== Op.Variable) {
        this.tensors.set(formula, this.record(formula));
      }
    }
    if (this.lanes === 1) return this.tensorOf(outputs[0]);
    return outputs
      .flatMap((output, lane) => (output.differentiable ? [this.inLane(output, lane)] : []))
      .reduce((a, b) => runKernel(tracedKernel(Op.Add), a, b));
  }

  /** Whatever has no derivative enters as a leaf, so the tape never looks inside it. */
  tensorOf(formula: Formula): Tensor {
    let tensor = this.tensors.get(formula);
    if (!tensor) this.tensors.set(formula, (tensor = this.uniform(formula)));
    return tensor;
  }

  uniform(formula: Formula, dtype: 'float32' | 'bool' = 'float32'): Tensor {
    return this.backend.tensor([formula], [this.lanes], dtype);
  }

  private inLane(output: Formula, lane: number): Tensor {
    const { algebra } = this.backend;
    const unit = Array.from({ length: this.lanes }, (_, i) => algebra.constant(i === lane ? 1 : 0));
    const selector = this.backend.tensor(unit, [this.lanes]);
    return runKernel(tracedKernel(Op.Mul), this.tensorOf(output), selector);
  }

  private record({ op, operands }: Formula): Tensor {
    const [first, second, third] = operands;
    if (op === Op.Select) return this.select(first, this.tensorOf(second), this.tensorOf(third));
    if (op === Op.Pow && isConstant(second, 2)) return runKernel('Square', this.tensorOf(first));
    const name = tracedKernel(op as Operation);
    const result = runKernel(name, ...operands.map((operand) => this.tensorOf(operand)));
    if (op !== Op.Pow || second.differentiable || second.op === Op.Constant) return result;
    // The exponent is data and may turn out to be 0, where the power rule gives 0·∞ at a zero base.
    return this.select(second, result, this.uniform(this.backend.algebra.constant(1)));
  }

  private select(condition: Formula, whenTrue: Tensor, whenFalse: Tensor): Tensor {
    return runKernel(tracedKernel(Op.Select), this.uniform(condition, 'bool'), whenTrue, whenFalse);
  }
}
