// A ward's rota: who works which shift, so that every shift is staffed and the most wishes are met.
import { keyed, Model, sum, type Variable } from 'sharpopt';

export const SHIFTS = ['early', 'late', 'night'] as const;
type Shift = (typeof SHIFTS)[number];

export interface Ward {
  readonly nurses: readonly string[];
  readonly days: readonly string[];
  readonly needed: Readonly<Record<Shift, number>>;
  /** A nurse works this many shifts in the period, or more, or is not called in at all. */
  readonly fewestShifts: number;
  readonly mostShifts: number;
  /** How little a nurse likes a shift, by their positions. */
  readonly dislike: (nurse: number, day: number, shift: number) => number;
}

export interface Rota {
  readonly model: Model;
  readonly works: Record<string, Record<string, Record<Shift, Variable>>>;
}

export const WARD: Ward = {
  nurses: ['Ada', 'Ben', 'Cai', 'Dee', 'Eli', 'Fay', 'Gus', 'Hal', 'Ida', 'Jon'],
  days: [1, 2].flatMap((week) =>
    ['Mo', 'Tu', 'We', 'Th', 'Fr', 'Sa', 'Su'].map((day) => day + week),
  ),
  needed: { early: 2, late: 2, night: 1 },
  fewestShifts: 6,
  mostShifts: 9,
  dislike: (nurse, day, shift) =>
    1 + Math.floor(9 * (((nurse + 1) * (3 * day + shift + 1) * Math.SQRT2) % 1)),
};

export function rota({ nurses, days, needed, fewestShifts, mostShifts, dislike }: Ward): Rota {
  const model = new Model();
  const works = model.vars('works', nurses, days, SHIFTS, { binary: true });
  const shifts = model.vars('shifts', nurses, {
    lower: fewestShifts,
    upper: mostShifts,
    orZero: true,
  });

  model.minimize(
    sum(nurses, (nurse, n) =>
      sum(days, (day, d) =>
        sum(SHIFTS, (shift, s) => works[nurse][day][shift].mul(dislike(n, d, s))),
      ),
    ),
  );
  model.equalEach(
    keyed(days, SHIFTS, (day, shift) => sum(nurses, (nurse) => works[nurse][day][shift])),
    keyed(days, SHIFTS, (_, shift) => needed[shift]),
    { name: 'staffed' },
  );
  model.equalEach(
    keyed(nurses, (nurse) => sum(works[nurse])),
    shifts,
    { name: 'count' },
  );
  model.lessEqualEach(
    keyed(nurses, days, (nurse, day) => sum(works[nurse][day])),
    1,
    { name: 'one a day' },
  );

  for (const nurse of nurses) {
    const week = works[nurse];
    days.slice(1).forEach((day, d) => {
      const before = week[days[d]];
      model.implies(before.night, [week[day].early.add(week[day].late), '==', 0], {
        name: `rest[${nurse},${day}]`,
      });
      model.implies(before.late, [week[day].early, '==', 0], {
        name: `turnaround[${nurse},${day}]`,
      });
    });
    const weekends = days.flatMap((day, d) =>
      day.startsWith('Sa') ? [sum(week[day]).add(sum(week[days[d + 1]]))] : [],
    );
    model.either(
      weekends.map((weekend) => [weekend, '==', 0]),
      { name: `free weekend[${nurse}]` },
    );
  }
  return { model, works };
}

export default (): Model => rota(WARD).model;
