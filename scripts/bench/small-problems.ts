// Problems of Hock and Schittkowski as SLSQP needs them. models/benchmarks holds the same as models.

/** Returns the value, and writes the gradient if one is asked for. */
export type Differentiable = (x: Float64Array, gradient?: Float64Array | null) => number;

export interface SmallProblem {
  /** As published. */
  readonly optimum: number;
  readonly objective: Differentiable;
  /** Each is at most 0. */
  readonly inequalities: readonly Differentiable[];
  /** Each is 0. */
  readonly equalities: readonly Differentiable[];
}

const HS39: SmallProblem = {
  optimum: -1,
  objective: (x, g) => {
    if (g) {
      g[0] = -1;
      g[1] = g[2] = g[3] = 0;
    }
    return -x[0];
  },
  inequalities: [],
  equalities: [
    (x, g) => {
      if (g) {
        g[0] = -3 * x[0] * x[0];
        g[1] = 1;
        g[2] = -2 * x[2];
        g[3] = 0;
      }
      return x[1] - x[0] * x[0] * x[0] - x[2] * x[2];
    },
    (x, g) => {
      if (g) {
        g[0] = 2 * x[0];
        g[1] = -1;
        g[2] = 0;
        g[3] = -2 * x[3];
      }
      return x[0] * x[0] - x[1] - x[3] * x[3];
    },
  ],
};

const HS35: SmallProblem = {
  optimum: 1 / 9,
  objective: (x, g) => {
    const a = x[0],
      b = x[1],
      c = x[2];
    if (g) {
      g[0] = 4 * a + 2 * b + 2 * c - 8;
      g[1] = 2 * a + 4 * b - 6;
      g[2] = 2 * a + 2 * c - 4;
    }
    return 9 - 8 * a - 6 * b - 4 * c + 2 * a * (a + b + c) + 2 * b * b + c * c;
  },
  inequalities: [
    (x, g) => {
      if (g) {
        g[0] = g[1] = 1;
        g[2] = 2;
      }
      return x[0] + x[1] + 2 * x[2] - 3;
    },
  ],
  equalities: [],
};

/** Σxᵢ² − constant */
function sphere(constant: number): Differentiable {
  return (x, g) => {
    let total = -constant;
    for (let j = 0; j < x.length; j++) {
      if (g) g[j] = 2 * x[j];
      total += x[j] * x[j];
    }
    return total;
  };
}

const HS65: SmallProblem = {
  optimum: 0.9535288567,
  objective: (x, g) => {
    const p = x[0] - x[1],
      q = x[0] + x[1] - 10,
      r = x[2] - 5;
    if (g) {
      g[0] = 2 * p + (2 * q) / 9;
      g[1] = -2 * p + (2 * q) / 9;
      g[2] = 2 * r;
    }
    return p * p + (q * q) / 9 + r * r;
  },
  inequalities: [sphere(48)],
  equalities: [],
};

const HS71: SmallProblem = {
  optimum: 17.0140173,
  objective: (x, g) => {
    const a = x[0],
      d = x[3],
      total = a + x[1] + x[2];
    if (g) {
      g[0] = d * (a + total);
      g[1] = a * d;
      g[2] = a * d + 1;
      g[3] = a * total;
    }
    return a * d * total + x[2];
  },
  inequalities: [
    (x, g) => {
      const a = x[0],
        b = x[1],
        c = x[2],
        d = x[3];
      if (g) {
        g[0] = -b * c * d;
        g[1] = -a * c * d;
        g[2] = -a * b * d;
        g[3] = -a * b * c;
      }
      return 25 - a * b * c * d;
    },
  ],
  equalities: [sphere(40)],
};

export const SMALL_PROBLEMS = { HS71, HS35, HS39, HS65 };
export type SmallName = keyof typeof SMALL_PROBLEMS;
