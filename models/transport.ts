// Ships goods from plants to markets at the least cost. A lane grows dearer as it fills, and
// everything is indexed by the names in the data.
import { dot, keyed, Model, sum, sumSquares, type Parameter, type Variable } from 'sharpopt';

export interface Trade {
  readonly capacity: Record<string, number>;
  readonly demand: Record<string, number>;
  readonly freight: Record<string, Record<string, number>>;
  /** A lane that carries q costs freight·q + congestion·q². */
  readonly congestion: number;
}

export interface Transport {
  readonly model: Model;
  readonly ship: Record<string, Record<string, Variable>>;
  readonly demand: Record<string, Parameter>;
}

/** Made up, in tonnes and in euros for each. */
export const TRADE: Trade = {
  capacity: { ghent: 400, linz: 550 },
  demand: { basel: 280, lyon: 330, turin: 240 },
  freight: {
    ghent: { basel: 41, lyon: 52, turin: 77 },
    linz: { basel: 48, lyon: 80, turin: 63 },
  },
  congestion: 0.02,
};

export function transport(trade: Trade): Transport {
  const [plants, markets] = [Object.keys(trade.capacity), Object.keys(trade.demand)];
  const model = new Model();
  const ship = model.vars('ship', plants, markets, { lower: 0 });
  const demand = model.params('demand', trade.demand);

  const sent = keyed(plants, (plant) => sum(ship[plant]));
  const received = keyed(markets, (market) => sum(plants, (plant) => ship[plant][market]));
  model
    .minimize(dot(trade.freight, ship).add(sumSquares(ship).mul(trade.congestion)))
    .lessEqualEach(sent, trade.capacity, { name: 'capacity' })
    .greaterEqualEach(received, demand, { name: 'demand' });
  return { model, ship, demand };
}

export default (): Model => transport(TRADE).model;
