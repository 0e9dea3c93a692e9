// A plant's week: how much to make each day, when power costs more the more is drawn and resin less the more is bought.
import { interpolate, Model, sum, type Variable } from 'sharpopt';

export interface Plant {
  /** Tonnes that are collected each day. */
  readonly orders: readonly number[];
  /** The line makes between these many tonnes in a day, or stands still. */
  readonly batch: readonly [least: number, most: number];
  /** What it costs to keep a tonne overnight. */
  readonly storage: number;
  /** The sizes of silo that can be rented, in tonnes, and the rent for each tonne of size. */
  readonly silos: readonly number[];
  readonly rent: number;
}

export interface PlantModel {
  readonly model: Model;
  readonly made: Variable[];
  readonly silo: Variable;
}

export const PLANT: Plant = {
  orders: [35, 120, 20, 0, 160, 45],
  batch: [60, 150],
  storage: 4,
  silos: [40, 80, 160],
  rent: 3,
};

/** A day's power bill by tonnes made. It is convex, so it needs no search. */
export const POWER = { tonnes: [0, 80, 120, 150], cost: [0, 1600, 2700, 3900] };
/** A day's resin bill, with a price break at 100 tonnes. */
export const RESIN = { tonnes: [0, 100, 150], cost: [0, 5000, 6600] };

export function plant({ orders, batch, storage, silos, rent }: Plant): PlantModel {
  const model = new Model();
  const made = model.vars('made', orders.length, {
    lower: batch[0],
    upper: batch[1],
    orZero: true,
  });
  const stock = model.vars('stock', orders.length, { lower: 0 });
  const silo = model.var('silo', { oneOf: silos });
  const bills = sum(made, (tonnes) =>
    interpolate(tonnes, POWER.tonnes, POWER.cost).add(
      interpolate(tonnes, RESIN.tonnes, RESIN.cost),
    ),
  );
  model
    .minimize(bills.add(sum(stock).mul(storage)).add(silo.mul(rent)))
    .equalEach(
      stock,
      made.map((tonnes, day) => tonnes.add(stock[day - 1] ?? 0).sub(orders[day])),
      { name: 'balance' },
    )
    .lessEqualEach(stock, silo, { name: 'room' });
  return { model, made, silo };
}

export default (): Model => plant(PLANT).model;
