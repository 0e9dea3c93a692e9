import type { Kink } from '../../compile/kinks/find.js';
import type { Extension } from '../../transform/kinks/extension.js';
import { onePiece, smoothed } from '../../transform/kinks/pieces.js';
import { Formulation } from './formulation.js';

interface Form {
  readonly extension: Extension;
  formulation?: Formulation;
}

/** The smooth stand-ins for a model with rough kinks, each compiled when it is first needed. */
export class RoughForms {
  private smooth: Form | undefined;
  private piece: Form | undefined;
  private apexes: string = '';

  constructor(readonly plain: Formulation) {}

  /** With one width for each kink but the jumps. */
  smoothedBy(widths: readonly number[]): Formulation {
    return this.load((this.smooth ??= { extension: smoothed(this.plain.problem) }), widths);
  }

  /** With one sign for each corner and branch. */
  pieceWith(signs: readonly number[], apexes: readonly Kink[]): Formulation {
    const key = String(apexes.map(({ node }) => node));
    if (!this.piece || key !== this.apexes) {
      this.piece = { extension: onePiece(this.plain.problem, apexes) };
      this.apexes = key;
    }
    return this.load(this.piece, signs);
  }

  private load(form: Form, parameters: readonly number[]): Formulation {
    const snapshot = form.extension.extend(this.plain.snapshot, parameters);
    return (form.formulation = form.formulation?.load(snapshot) ?? new Formulation(snapshot));
  }
}
