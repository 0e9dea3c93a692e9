/** What dates and times are counted in. */
export type TimeUnit = 'seconds' | 'minutes' | 'hours' | 'days' | 'years';

/** The year is the Julian one, of 365.25 days. */
export const MILLISECONDS: Readonly<Record<TimeUnit, number>> = {
  seconds: 1000,
  minutes: 60_000,
  hours: 3_600_000,
  days: 86_400_000,
  years: 31_557_600_000,
};

/** How instants become numbers. An instant is in milliseconds since 1970, as in a `Date`. */
export interface TimeScale {
  readonly origin: number;
  readonly unit: TimeUnit;
}

/**
 * One scale for all the columns, so that their differences mean something. It starts at the earliest
 * instant, because a decay that began in 1970 would need an amplitude beyond any double.
 */
export function timeScaleOf(columns: readonly Float64Array[], unit?: TimeUnit): TimeScale {
  let [origin, end] = [Infinity, -Infinity];
  for (const instants of columns) {
    for (const instant of instants) {
      if (instant < origin) origin = instant;
      if (instant > end) end = instant;
    }
  }
  return { origin, unit: unit ?? (end - origin >= MILLISECONDS.days ? 'days' : 'seconds') };
}

export function toElapsed(instants: Float64Array, { origin, unit }: TimeScale): Float64Array {
  return instants.map((instant) => (instant - origin) / MILLISECONDS[unit]);
}

export function toInstants(elapsed: Float64Array, { origin, unit }: TimeScale): Float64Array {
  return elapsed.map((time) => origin + time * MILLISECONDS[unit]);
}

/** Such as "days since 2025-01-03". */
export function describeTimeScale({ origin, unit }: TimeScale): string {
  const start = new Date(origin).toISOString().replace('.000', '').replace('T00:00:00Z', '');
  return `${unit} since ${start.replace('T', ' ').replace('Z', ' UTC')}`;
}
