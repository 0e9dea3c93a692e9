import { ModelError } from '../../errors.js';
import { quote } from '../../expression/checks.js';
import { printBriefly } from '../../expression/print.js';
import { Variable } from '../../expression/symbols.js';
import type { ModelDefinition } from '../../model/definition.js';
import { hasChoices, type Snapshot } from '../../model/snapshot.js';
import { Additions } from '../../transform/choices/additions.js';
import { BinaryFormulation } from '../../transform/choices/binaries.js';
import { toDisjunctions } from '../../transform/choices/disjunctions.js';

/** A model that a file can hold. It begins with the variables and rows of the user's. */
export interface FileForm {
  readonly definition: ModelDefinition;
  /** The variable that a row is complementary to, by row. */
  readonly partners: ReadonlyMap<number, number>;
}

/** Complementarities stay what they are, and binaries stand for the other choices. Takes a plain form. */
export function toFileForm(snapshot: Snapshot): FileForm {
  const partners = new Map<number, number>();
  if (!hasChoices(snapshot)) return { definition: snapshot.definition, partners };
  const model = toDisjunctions(
    { ...withPartners(snapshot, partners), allowed: snapshot.allowed },
    new Set(),
  );
  const { open, snapshot: linearised } = new BinaryFormulation(model);
  if (open.length > 0) {
    const [{ position, body }] = open;
    throw new ModelError(
      `A .nl file can hold the choice ${quote(model.disjunctions[position].name)} only with a big M, and there is none, ` +
        `since ${printBriefly(body)} may be infinite or undefined. Give its variables bounds.`,
    );
  }
  const { definition, lower, upper, off } = linearised;
  const isOff = new Set(off);
  return {
    definition: {
      ...definition,
      constraints: definition.constraints.filter((_, i) => !isOff.has(i)),
      variables: definition.variables.map(
        ({ owner, index, name, start, kind }) =>
          new Variable(owner, index, name, start, lower[index], upper[index], undefined, kind),
      ),
    },
    partners,
  };
}

/** The format pairs a row with a variable's own bounds, and each variable only once. Any other partner gets a new variable. */
function withPartners(snapshot: Snapshot, partners: Map<number, number>): Snapshot {
  const additions = new Additions(snapshot);
  const paired = new Set(snapshot.allowed?.keys());
  snapshot.definition.constraints.forEach(({ name, choice }, i) => {
    if (choice?.kind !== 'complements') return;
    const { body, lower, upper } = choice.partner;
    const fits =
      body instanceof Variable &&
      !paired.has(body.index) &&
      body.lower <= lower &&
      body.upper >= upper;
    const variable = fits ? body : additions.addVariable(`${name}:partner`, lower, upper);
    if (fits) [additions.lower[body.index], additions.upper[body.index]] = [lower, upper];
    else additions.addRow(`${name}:partner`, body.sub(variable), 0, 0);
    additions.replaceRow(i, { body: choice.body, lower: -Infinity, upper: Infinity });
    paired.add(variable.index);
    partners.set(i, variable.index);
  });
  return additions.finish();
}
