// Radau IIA collocation on the interval from 0 to 1. It is L-stable, which stiff equations need.

/** A state is a polynomial of this degree in each interval, and its equation holds at this many points. */
export const STAGES = 5;
/** Two below the states', so that the quadrature is exact for a state times a control. One higher, singular arcs chatter. */
export const CONTROL_DEGREE = STAGES - 2;

function legendre(degree: number, place: number): number {
  const x = 2 * place - 1;
  let [last, value] = [0, 1];
  for (let k = 0; k < degree; k++)
    [last, value] = [value, ((2 * k + 1) * x * value - k * last) / (k + 1)];
  return value;
}

/** Radau's points, from one to five of them: the roots of the difference of two successive Legendre polynomials. */
export const RADAU_POINTS: readonly (readonly number[])[] = [
  [1],
  [0.3333333333333333, 1],
  [0.1550510257216822, 0.6449489742783178, 1],
  [0.08858795951270396, 0.4094668644407347, 0.787659461760847, 1],
  [0.05710419611451769, 0.2768430136381238, 0.5835904323689168, 0.8602401356562195, 1],
];

export const POINTS: readonly number[] = RADAU_POINTS[STAGES - 1];
/** Where a state's values are kept: the interval's start, and then the points. */
export const NODES: readonly number[] = [0, ...POINTS];
/** Of the quadrature, for each point. */
export const WEIGHTS: readonly number[] = POINTS.map(
  (place) => place / (STAGES * legendre(STAGES - 1, place)) ** 2,
);

const PRODUCTS: readonly number[] = NODES.map((node, j) => productBeside(j, node));

/** The weight of each node's value in the polynomial's value at a place. */
export function lagrange(place: number): number[] {
  return NODES.map((_, j) => productBeside(j, place) / PRODUCTS[j]);
}

function productBeside(j: number, place: number): number {
  let product = 1;
  for (let k = 0; k <= STAGES; k++) if (k !== j) product *= place - NODES[k];
  return product;
}

/** At the interval's start and then at each point, the weight of each node's value in the slope there. */
export const [FIRST_SLOPES, ...SLOPES]: readonly (readonly number[])[] = NODES.map((place) =>
  NODES.map((node) => {
    const others = NODES.filter((other) => other !== node && other !== place);
    return node === place
      ? others.reduce((sum, other) => sum + 1 / (place - other), 0)
      : others.reduce(
          (product, other) => (product * (place - other)) / (node - other),
          1 / (node - place),
        );
  }),
);

/** Bernstein's basis. A polynomial lies between the least and the greatest of its coefficients in it. */
export function bernstein(degree: number, place: number): number[] {
  const weights = new Array<number>(degree + 1).fill(0);
  weights[0] = 1;
  for (let k = 1; k <= degree; k++) {
    for (let j = k; j >= 0; j--)
      weights[j] = (1 - place) * weights[j] + (j > 0 ? place * weights[j - 1] : 0);
  }
  return weights;
}

/** Σ weights[k] · values[first + k] */
export function combine(
  weights: readonly number[],
  values: ArrayLike<number>,
  first: number = 0,
): number {
  let sum = 0;
  for (let k = 0; k < weights.length; k++) sum += weights[k] * values[first + k];
  return sum;
}
