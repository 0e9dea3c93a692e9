/** How tightly each form binds. The parser and the printer share it, so that they agree. */
export enum Precedence {
  Lowest,
  Sum,
  Product,
  Sign,
  Power,
  Atom,
}

/** A name that needs no quotes. Bounded, as the engine keeps state for every repeat it matches. */
export const IDENTIFIER: string = String.raw`[\p{ID_Start}_$][\p{ID_Continue}$]{0,1000}`;
